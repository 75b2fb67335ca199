// Recognises calls of our functions, and the boxes that they are asked for.
#pragma once

#include <optional>

#include "core/box.h"
#include "pg/nodes.h"

extern "C" {
#include "nodes/pathnodes.h"
}

namespace zrefine {

/// The C function behind `expr`, if that calls a function with planner support, as all that the
/// planner looks for do. Null otherwise.
PGFunction entry_point(Node* expr);

/// `expr` as a call of the C function `function`, or null.
FuncExpr* as_call_of(Node* expr, PGFunction function);

/// The calls of zwithin among `clauses`, which may be RestrictInfos, and their ANDs, ORs and NOTs.
int count_withins(const List* clauses);

/// What the planner can tell of a box before the query runs.
struct BoxGuess {
  bool known = false;
  /// Absent where the box is empty or not known.
  std::optional<Box> box;
};

/// Never raises the errors of bad corners: the call may be in a branch that does not run.
BoxGuess guess_box(PlannerInfo* root, Node* lo, Node* hi);

struct RefinementGuess {
  BoxGuess asked;
  BoxGuess widened;
  /// Set where `widened` is known.
  uint64_t ranges = 0;
};

/// The boxes of a call of zrefine or zcover whose arguments are all present and in order.
RefinementGuess guess_refinement(PlannerInfo* root, FuncExpr* call);

/// The columns of zrefine's and zcover's result.
enum class RangeColumn : AttrNumber { kLo = 1, kHi = 2, kExact = 3 };

/// A column of a relation whose rows are rows of one call of zrefine or zcover, each at most once.
struct RangeField {
  Index relid;
  RangeColumn column;
  FuncExpr* call;
};

/// Looks through subqueries and CTEs that only filter and project such a call.
std::optional<RangeField> as_range_field(PlannerInfo* root, Node* expr);

}  // namespace zrefine
