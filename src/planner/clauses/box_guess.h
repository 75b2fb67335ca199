// The boxes that a query's calls of zwithin, zrefine and zcover ask for.
#pragma once

#include <optional>

#include "core/box.h"
#include "pg/nodes.h"

extern "C" {
#include "nodes/pathnodes.h"
}

namespace zrefine {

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

}  // namespace zrefine
