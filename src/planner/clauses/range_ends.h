// Expressions for the bounds of a range, on either side of an operator.
#pragma once

#include "planner/clauses/z_index.h"

namespace zrefine {

struct Ends {
  /// What lower() and upper() give, unless the range is empty.
  Node* lower;
  Node* upper;

  // Clauses that are true if the range is so. They may be true otherwise.
  Node* has_no_lower;
  Node* has_no_upper;
  Node* is_empty;
  Node* is_inhabited;

  /// Whether it holds its upper bound. Null unless it is an operand.
  Node* includes_upper = nullptr;

  /// It uses no column of the table.
  bool is_fixed = false;
  /// The key has it, and serves both bounds from it. There, a missing bound passes `lower <= x` or
  /// `upper >= x` by itself, if x is fixed.
  bool is_indexed = false;
  /// The bounds are the arguments that it is made from.
  bool is_made = false;
  /// Not so in a type that a user has given a canonical form, where [1,2] may touch [3,4].
  bool touches_by_equal_bounds = true;

  /// Absent unless it is a range or multirange in the default order of a type that has numbers.
  static std::optional<Ends> of_range(PlannerInfo* root, const ZIndex& index, Node* range);
  /// As a range that holds just this value.
  static std::optional<Ends> of_element(PlannerInfo* root, const ZIndex& index, Node* value);
};

}  // namespace zrefine
