// What ANALYZE has found of one column, or indexed expression, of a table.
#pragma once

#include "planner/clauses/comparison.h"
#include "planner/clauses/z_index.h"
#include "planner/estimate/spread.h"

namespace zrefine {

/// The server's estimate for RestrictInfos or bare conditions, with other tables' values unknown.
Selectivity selectivity_of(PlannerInfo* root, const RelOptInfo* rel, List* clauses);

/// The value of a comparison, as a constant if it has a present one. That is worked out only where
/// the server has done so for its own estimate, or where it cannot fail.
Node* present_value(PlannerInfo* root, const Compared& compared);

struct ColumnFacts {
  bool analysed = false;
  Selectivity nulls = 0;
  /// How many different values it has. Where that is not known, as many as there are rows.
  double distinct = 1;
  /// From -1 to 1: how far the table is stored in the column's order.
  double correlation = 0;

  /// About how far, as a share of the table, rows lie from their place in that order, both
  /// directions together.
  double disorder() const { return std::sqrt(std::max(1 - correlation * correlation, 0.0)); }
};

ColumnFacts facts_of(PlannerInfo* root, const RelOptInfo* rel, Node* column);

/// A range of a column, as shares of the rows.
struct Stretch {
  double below = 0;
  double length = 1;
};

/// What the table's comparisons of `column` with constants leave of it.
Stretch stretch_of(PlannerInfo* root, const RelOptInfo* rel, Node* column);

/// The stretch of the table in which the rows lie, by the shares of it that come before and after.
/// A table in the order of a dimension has a narrow one.
struct HeapWindow {
  double before = 0;
  double after = 0;

  double span() const { return 1 - before - after; }
};

HeapWindow window_of(const ColumnFacts& column, Stretch range);

/// By a dimension's statistics or else its knots. Null if it has neither.
const Spread* spread_of(PlannerInfo* root, const RelOptInfo* rel, const Dimension& dimension);

}  // namespace zrefine
