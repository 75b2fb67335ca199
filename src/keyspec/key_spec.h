// What an index's key means. It is recognised once in a connection, for planner and executor alike.
//
//   const KeySpec* spec = describe_key(table, index, column);
//   Places places = places_where(spec->scale(dim), ...);
//
// A call costs one hash lookup once the index is known.
#pragma once

#include "core/shape.h"
#include "pg/nodes.h"
#include "types/scale_bounds.h"

extern "C" {
#include "nodes/primnodes.h"
}

namespace zrefine {

enum class KeyKind : int32 {
  /// A bigint of which nothing is known. Only zwithin gives it a shape.
  kOpaque,
  /// zencode of the dimensions. The key decides every comparison on them.
  kEncoded,
  /// zorder of their zscale. The key is lossy, so every row is rechecked.
  kScaled,
};

struct Dimension {
  /// The value that is indexed, less the casts that leave it unchanged. Each of a key's dimensions
  /// has one.
  Node* value = nullptr;
  /// The type in which it is encoded or scaled. Invalid where no comparison can be turned into
  /// coordinates, as for an argument of zorder that is no zscale with constant, valid knots.
  Oid type = InvalidOid;
  /// Null unless the dimension is a zscale.
  Const* knots = nullptr;
};

/// Shared by all queries, so nothing in it may be changed. Its Vars name the table as relation 1.
struct KeySpec {
  KeyKind kind = KeyKind::kOpaque;
  /// 0 for an opaque key.
  int dims = 0;
  std::array<Dimension, kMaxDims> dimensions{};

  /// The key is a generated column that an UPDATE of some ancestor of the table may overwrite. The
  /// planner must then take it for opaque.
  bool overwritable = false;
  /// The OIDs of the table's ancestors, for a generated column, and the PlanInvalItems of the key's
  /// formula. A plan that trusts the formula depends on both.
  List* ancestors = NIL;
  List* formula_items = NIL;

  /// The dimension's knots, prepared at the first call, for as long as the spec lives. Raises an
  /// error if it has none: the plan that asks was made before zscale was altered.
  const ColumnScale* scale(int dim) const;

  /// Behind scale(), and nobody else's business.
  mutable std::array<const ColumnScale*, kMaxDims> prepared_scales{};
};

/// The meaning of column `column`, from 0, of an index on `table`. The caller has locked both. Null
/// where ZScan cannot read the table, as it is not a heap.
///
/// The result stays valid and unchanged for as long as the current memory context, whatever is
/// invalidated meanwhile. A later call may give another.
const KeySpec* describe_key(Oid table, Oid index, int column);

/// describe_key for a plan that trusts the key's formula, once it has its snapshot. Raises an error
/// if that no longer holds: no lock on the table keeps functions and distant ancestors from
/// changing.
const KeySpec& planned_key(Oid table, Oid index, int column, KeyKind kind, int dims);

}  // namespace zrefine
