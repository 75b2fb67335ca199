#include "planner/clauses/box_guess.h"

#include "core/count.h"
#include "core/cover.h"
#include "core/widen.h"
#include "keyspec/arguments.h"
#include "keyspec/functions.h"

extern "C" {
#include "optimizer/optimizer.h"
#include "utils/array.h"
}

namespace zrefine {
namespace {

Const* guess_constant(PlannerInfo* root, Node* expr) {
  return NODE_AS(Const, IsA(expr, Const) ? expr : estimate_expression_value(root, expr));
}

/// The length of a corner, or 0 where box_argument would refuse it.
int usable_length(Datum corner) {
  ArrayType* array = DatumGetArrayTypeP(corner);
  return ARR_NDIM(array) == 1 && ARR_DIMS(array)[0] <= kMaxDims ? ARR_DIMS(array)[0] : 0;
}

}  // namespace

BoxGuess guess_box(PlannerInfo* root, Node* lo, Node* hi) {
  const Const* lower = guess_constant(root, lo);
  const Const* upper = guess_constant(root, hi);
  if (lower == nullptr || upper == nullptr) return {};
  if (lower->constisnull || upper->constisnull) return {true, std::nullopt};
  const int length = usable_length(lower->constvalue);
  if (length == 0 || length != usable_length(upper->constvalue)) return {};
  return {true, box_argument(lower->constvalue, upper->constvalue).box};
}

RefinementGuess guess_refinement(PlannerInfo* root, FuncExpr* call) {
  Assert(list_length(call->args) == 3 && !IsA(llast(call->args), NamedArgExpr));
  const BoxGuess asked = guess_box(root, nth<Node>(call->args, 0), nth<Node>(call->args, 1));
  if (!asked.box) return {asked, asked};
  const bool covers = entry_point(as_node(call)) == zcover;
  const Const* third = guess_constant(root, nth<Node>(call->args, 2));
  const int32 limit =
      third == nullptr || third->constisnull ? -1 : DatumGetInt32(third->constvalue);
  if (limit < (covers ? 1 : 0)) return {asked, {}};

  // A cover is no box, but the box that is widened to as many ranges holds about the same rows.
  const bool exact = covers && count_ranges(*asked.box) <= static_cast<uint64_t>(limit);
  const Box widened = exact ? *asked.box : widen(*asked.box, limit);
  const uint64_t ranges = covers ? count_cover_ranges(*asked.box, limit) : count_ranges(widened);
  return {asked, {true, widened}, ranges};
}

}  // namespace zrefine
