// What can be said in advance of a bound that comes from another table, or from a parameter.
//
// The bound is read as a sum, and worked out in doubles. Running the user's own expression on
// made-up values could raise an error that no row would.
#pragma once

#include "pg/vector.h"
#include "planner/estimate/outer_rows.h"

namespace zrefine {

/// What one value, or a sum of them, is like.
struct Likeness {
  /// From worst to best.
  enum Source : uint8 {
    /// A table's statistics, though the query takes only some of its rows.
    kWiderTable,
    /// Statistics. The examples are quantiles, and say nothing of how two columns are related.
    kStatistics,
    kRows,
  };

  Source source = kRows;
  Examples examples{};
  double mean = 0;
};

/// A constant, plus multiples of terms that are not looked into.
class Sum {
 public:
  /// Adds `factor` times `expr`. Equal terms cancel, so `$1 + 5` less `$1` is known to be 5.
  void add(Node* expr, double factor);

  /// Absent unless something is known of each term.
  std::optional<Likeness> likeness(PlannerInfo* root) const;

 private:
  struct Term {
    Node* expr;
    double factor;
  };

  bool add_call(Oid function, const List* arguments, Oid type, double factor);

  double constant_ = 0;
  Vector<Term> terms_;
};

}  // namespace zrefine
