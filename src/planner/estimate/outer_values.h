// What can be said in advance of a bound that comes from another table, or from a parameter.
//
// The bound is read as a sum, and worked out in doubles. Running the user's own expression on
// made-up values could raise an error that no row would.
#pragma once

#include "planner/estimate/spread.h"

extern "C" {
#include "nodes/pathnodes.h"
}

namespace zrefine {

/// A constant, plus multiples of terms that are not looked into.
class Sum {
 public:
  explicit Sum(PlannerInfo* root) : root_(root) {}

  /// Adds `factor` times `expr`. Equal terms cancel, so `$1 + 5` less `$1` is known to be 5.
  void add(Node* expr, double factor);

  /// These are absent unless it is known how each term is spread.
  std::optional<double> mean();
  /// The value when each term is at this quantile of its own.
  std::optional<double> at_quantile(double share);

 private:
  struct Term {
    Node* expr;
    double factor;
    /// Absent until it is needed, and null if there is none.
    std::optional<const Spread*> spread;
  };

  bool add_call(Oid function, const List* arguments, Oid type, double factor);
  template <typename Value>
  std::optional<double> total(Value value_of);

  PlannerInfo* root_;
  double constant_ = 0;
  Vector<Term> terms_;
};

}  // namespace zrefine
