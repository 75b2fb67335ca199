#include "planner/estimate/forecast.h"

#include "executor/preimage.h"
#include "planner/clauses/expressions.h"
#include "planner/estimate/columns.h"
#include "planner/estimate/outer_values.h"

extern "C" {
#include "optimizer/optimizer.h"
}

namespace zrefine {
namespace {

// A range's share is averaged over this many positions. Every third is kept as an example.
constexpr int kPositions = std::tuple_size_v<Examples>;
static_assert(kPositions == 3 * TypicalRange::kExamples);

Knowledge knowledge_of(const BoxClause& box, const ScanPlan& plan, const List* operands) {
  const auto is_late = [=](Operand operand) { return !IsA(list_nth(operands, operand), Const); };
  Knowledge least = Knowledge::kConstant;
  for (Operand operand = box.first_operand; operand < box.end_operand; ++operand) {
    // zwithin stays at that. It asks for the z index by name: no other can serve it.
    if (is_late(operand)) least = Knowledge::kAverage;
  }
  for (int i = box.first_step; i < box.end_step && least == Knowledge::kAverage; ++i) {
    const Step& step = plan.steps[i];
    const bool compares = step.kind == Step::kCompare || step.kind == Step::kCompareAny;
    const int strategy = step.comparison.strategy;
    const bool is_range =
        compares && strategy != BTEqualStrategyNumber && strategy != kNotEqualStrategy;
    if ((is_range && step.links > 0) || step.kind == Step::kScore ||
        ((is_range || step.kind == Step::kWhen) && is_late(step.comparison.operand))) {
      least = Knowledge::kUnknown;
    }
  }
  return least;
}

/// The operands that follow a test on operands in their clause, which may be there to guard them.
Bitmapset* guarded_operands(const ScanMatch& match) {
  Bitmapset* guarded = nullptr;
  for (const BoxClause& box : match.boxes) {
    const Step* end = match.plan.steps.begin() + box.end_step;
    const Step* test = std::find_if(end - (box.end_step - box.first_step), end,
                                    [](const Step& step) { return step.kind == Step::kWhen; });
    if (test == end) continue;
    guarded = bms_add_range(guarded, test->comparison.operand + 1, box.end_operand - 1);
  }
  return guarded;
}

/// One dimension's plain comparisons with values that come later. Of several on a side, the last.
struct LateBounds {
  Node* lower = nullptr;
  Node* upper = nullptr;
  List* equalities = NIL;
  /// Of the values that pass an equality.
  double width = 0;
  /// Their positions among the match's boxes.
  List* boxes = NIL;
};

/// For an equality such as `ts::date = $1`, of which the server knows nothing.
std::optional<double> width_of_equality(const ScanPlan& plan, const Step& step, List* operands) {
  if (step.links == 0 || step.comparison.strategy != BTEqualStrategyNumber) return std::nullopt;
  for (int i = step.first_link; i < step.first_link + step.links; ++i) {
    for (const Operand operand : plan.links[i].operands) {
      if (operand != Link::kNoOperand && !IsA(list_nth(operands, operand), Const))
        return std::nullopt;
    }
  }
  const auto chain = chain_of(plan, step, Operands(operands));
  return chain ? chain->typical_width() : std::nullopt;
}

/// `column = $1`, which passes as many rows as one value has.
Node* equality_on(Node* column) {
  return comparison_of(column, BTEqualStrategyNumber, any_value_of(base_type_of(column)));
}

LateBounds late_bounds(const ZIndex& index, const ScanMatch& match, const Forecast& forecast,
                       int dim) {
  LateBounds bounds;
  for (int i = 0; i < match.boxes.size(); ++i) {
    const Step& step = match.plan.steps[match.boxes[i].first_step];
    if (forecast.knowledge[i] == Knowledge::kConstant || step.kind != Step::kCompare ||
        step.dim != dim || step.comparison.strategy == kNotEqualStrategy) {
      continue;
    }
    if (!match.boxes[i].exact) {
      if (const auto width = width_of_equality(match.plan, step, forecast.operands)) {
        bounds.width = bounds.equalities == NIL ? *width : std::min(bounds.width, *width);
        bounds.equalities = lappend(bounds.equalities, equality_on(index.dimensions[dim].value));
        bounds.boxes = lappend_int(bounds.boxes, i);
      }
      continue;
    }
    bounds.boxes = lappend_int(bounds.boxes, i);
    const int strategy = step.comparison.strategy;
    if (strategy == BTEqualStrategyNumber) {
      bounds.width = 0;
      bounds.equalities = lappend(bounds.equalities, list_nth(match.box_clauses, i));
    } else {
      (strategy > BTEqualStrategyNumber ? bounds.lower : bounds.upper) =
          nth<Node>(forecast.operands, step.comparison.operand);
    }
  }
  return bounds;
}

std::optional<Examples> widths_of(PlannerInfo* root, const LateBounds& bounds) {
  Examples widths{};
  widths.fill(bounds.equalities != NIL ? bounds.width : INFINITY);
  if (bounds.equalities != NIL || bounds.lower == nullptr || bounds.upper == nullptr) return widths;
  Sum difference;
  difference.add(bounds.upper, 1);
  difference.add(bounds.lower, -1);
  const auto width = difference.likeness(root);
  // The ranges that a query picks may be far narrower than the rest.
  if (!width || width->source == Likeness::kWiderTable) return std::nullopt;
  if (width->source == Likeness::kRows) return width->examples;
  // The mean of a difference is the difference of the means, however the two ends are related.
  widths.fill(width->mean);
  return width->mean >= 0 ? std::optional(widths) : std::nullopt;
}

std::optional<TypicalRange> typical_range(PlannerInfo* root, const RelOptInfo* rel,
                                          const Dimension& column, const LateBounds& bounds) {
  const bool is_point = bounds.equalities != NIL;
  const bool is_closed = is_point || (bounds.lower != nullptr && bounds.upper != nullptr);
  const auto widths = widths_of(root, bounds);
  if (!widths) return std::nullopt;
  Sum end;
  if (!is_point) end.add(bounds.lower != nullptr ? bounds.lower : bounds.upper, 1);
  const auto ends = is_point ? std::nullopt : end.likeness(root);
  if (!is_closed && (!ends || ends->source == Likeness::kWiderTable)) return std::nullopt;
  const Spread* values = spread_of(root, rel, column);
  if (values == nullptr) return std::nullopt;

  const Selectivity least =
      is_point ? selectivity_of(root, rel, bounds.equalities) : 1 / std::max(rel->tuples, 1.0);
  const auto example_at = [&](int i, bool is_placed) {
    const double width = (*widths)[i];
    // A range that could be anywhere is taken to be where the rows are.
    const double at = is_placed   ? ends->examples[i]
                      : is_closed ? values->quantile((i + 0.5) / kPositions) - width / 2
                                  : values->quantile(bounds.lower != nullptr ? 0 : 1);
    TypicalRange::Example example{at, at + width, least};
    if (!is_closed && bounds.lower == nullptr) example = {-INFINITY, at, least};
    if (!is_point || width > 0) {
      example.share = std::max(values->share_between(example.lo, example.hi), least);
    }
    return example;
  };
  TypicalRange range{};
  for (int i = 0; i < kPositions; ++i) {
    TypicalRange::Example example = example_at(i, ends.has_value());
    // A range that misses a partition costs next to nothing there. Those that meet it decide.
    if (rel->reloptkind == RELOPT_OTHER_MEMBER_REL &&
        (example.lo > values->quantile(1) || example.hi < values->quantile(0))) {
      example = example_at(i, false);
    }
    range.share += example.share / kPositions;
    range.least_share = i == 0 ? example.share : std::min(range.least_share, example.share);
    if (i % 3 == 1) range.examples[i / 3] = example;
  }
  return range;
}

}  // namespace

std::optional<Selectivity> typical_share(PlannerInfo* root, const RelOptInfo* rel,
                                         const Dimension& column, Node* lower, Node* upper) {
  const auto range = typical_range(root, rel, column, {lower, upper});
  return range ? std::optional(range->share) : std::nullopt;
}

Forecast forecast_bounds(PlannerInfo* root, const ZIndex& index, const ScanMatch& match) {
  Forecast forecast;
  forecast.operands = list_copy(match.plan.operands);
  const Bitmapset* guarded = guarded_operands(match);
  for (int i = 0; i < list_length(match.plan.operands); ++i) {
    Node* operand = nth<Node>(forecast.operands, i);
    if (IsA(operand, Const) || IsA(operand, Var)) continue;
    if (bms_is_member(i, guarded) && may_fail(root, operand)) continue;
    lfirst(list_nth_cell(forecast.operands, i)) = estimate_expression_value(root, operand);
  }
  bool any_late = false;
  for (const BoxClause& box : match.boxes) {
    const Knowledge least = knowledge_of(box, match.plan, forecast.operands);
    forecast.knowledge.push_back(least);
    any_late |= least != Knowledge::kConstant;
  }
  if (!any_late) return forecast;

  for (int dim = 0; dim < index.dims; ++dim) {
    const LateBounds bounds = late_bounds(index, match, forecast, dim);
    if (bounds.boxes == NIL || !index.dimensions[dim].is_ordered()) continue;
    auto range = typical_range(root, index.info->rel, index.dimensions[dim], bounds);
    if (!range) continue;
    range->dim = dim;
    forecast.ranges.push_back(*range);
    for (int i = 0; i < list_length(bounds.boxes); ++i) {
      forecast.knowledge[list_nth_int(bounds.boxes, i)] = Knowledge::kTypical;
    }
  }
  return forecast;
}

}  // namespace zrefine
