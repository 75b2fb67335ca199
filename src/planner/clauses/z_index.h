// The B-trees that ZScan can read for one table of a query.
#pragma once

#include "keyspec/key_spec.h"

extern "C" {
#include "nodes/pathnodes.h"
}

namespace zrefine {

/// An expression whose value is an indexed point.
struct IndexedPoint {
  /// That of x. The next is that of y.
  int dim;
  /// The expression's type. It is not the column's if that is cast to geography or to geometry.
  Figure figure;
  /// It is a geometry cast to geography, and the key does not keep its coordinates in range. The
  /// cast moves a point with x beyond 180 or y beyond 90, so that may be anywhere on the sphere.
  bool may_wrap;
};

/// One bigint column of a B-tree, read as a key. ZScan needs the columns before it to be fixed.
struct ZIndex {
  IndexOptInfo* info;
  /// From 0.
  int column;
  /// The table's column or the expression that is indexed.
  Node* key;
  /// The query's conditions that a partial index spares us, where the server allows it.
  List* implied;
  /// For its shape and rulers. The members below are its own, as far as this query may trust them,
  /// and with the query's number for the table.
  const KeySpec* spec;
  KeyKind kind = KeyKind::kOpaque;
  /// 0 for an opaque key.
  int dims = 0;
  std::array<Dimension, kMaxDims> dimensions{};

  bool is_key(Node* expr) const;
  /// The dimension that `expr` is the value of, if any.
  std::optional<int> dimension_of(Node* expr) const;
  /// The dimension that holds one bound of `range`, if any.
  std::optional<int> bound_of(Node* range, Dimension::Part part) const;
  std::optional<IndexedPoint> point_of(Node* expr) const;
};

/// Whether `rel` is a table that the server would itself read through an index. That rules out
/// samples, and parents, whose children are planned one by one.
bool can_use_indexes(PlannerInfo* root, const RelOptInfo* rel);

/// The ZIndexes of `rel` that the query may use.
List* find_z_indexes(PlannerInfo* root, RelOptInfo* rel);

}  // namespace zrefine
