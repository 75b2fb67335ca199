// What an operator on ranges implies of their bounds. On the row's side may be an indexed range,
// one whose lower() and upper() are indexed, or one that is made of columns, as tstzrange(s, e) is.
// A multirange counts as the least range that holds it.
#include "planner/clauses/implied.h"
#include "planner/clauses/range_ends.h"

extern "C" {
#include "utils/fmgroids.h"
}

namespace zrefine {
namespace {

/// Of the left argument to the right one.
enum Relationship : uint8 {
  kOverlaps,
  kContains,
  kWithin,
  kEquals,
  kBefore,
  kAfter,
  kEndsNoLater,
  kStartsNoEarlier,
  kTouches,
  kHasElement,
  kIsElement,
};

struct Operator {
  Relationship relation;
  std::initializer_list<Oid> functions;
};

const Operator kOperators[] = {
    {kOverlaps,
     {F_RANGE_OVERLAPS, F_RANGE_OVERLAPS_MULTIRANGE, F_MULTIRANGE_OVERLAPS_RANGE,
      F_MULTIRANGE_OVERLAPS_MULTIRANGE}},
    {kContains,
     {F_RANGE_CONTAINS, F_RANGE_CONTAINS_MULTIRANGE, F_MULTIRANGE_CONTAINS_RANGE,
      F_MULTIRANGE_CONTAINS_MULTIRANGE}},
    {kWithin,
     {F_RANGE_CONTAINED_BY, F_RANGE_CONTAINED_BY_MULTIRANGE, F_MULTIRANGE_CONTAINED_BY_RANGE,
      F_MULTIRANGE_CONTAINED_BY_MULTIRANGE}},
    {kEquals, {F_RANGE_EQ, F_MULTIRANGE_EQ}},
    {kBefore, {F_RANGE_BEFORE, F_RANGE_BEFORE_MULTIRANGE, F_MULTIRANGE_BEFORE_RANGE}},
    {kAfter, {F_RANGE_AFTER, F_RANGE_AFTER_MULTIRANGE, F_MULTIRANGE_AFTER_RANGE}},
    {kEndsNoLater, {F_RANGE_OVERLEFT, F_RANGE_OVERLEFT_MULTIRANGE, F_MULTIRANGE_OVERLEFT_RANGE}},
    {kStartsNoEarlier,
     {F_RANGE_OVERRIGHT, F_RANGE_OVERRIGHT_MULTIRANGE, F_MULTIRANGE_OVERRIGHT_RANGE}},
    {kTouches, {F_RANGE_ADJACENT, F_RANGE_ADJACENT_MULTIRANGE, F_MULTIRANGE_ADJACENT_RANGE}},
    {kHasElement, {F_RANGE_CONTAINS_ELEM, F_MULTIRANGE_CONTAINS_ELEM}},
    {kIsElement, {F_ELEM_CONTAINED_BY_RANGE, F_ELEM_CONTAINED_BY_MULTIRANGE}},
};

std::optional<Relationship> relation_of(Oid function) {
  for (const auto& [relation, functions] : kOperators) {
    if (std::count(functions.begin(), functions.end(), function) > 0) return relation;
  }
  return std::nullopt;
}

// Between two ranges no comparison is strict, since both bounds may be inclusive.

Node* at_most(Node* a, Node* b) { return comparison_of(a, BTLessEqualStrategyNumber, b); }
Node* same(Node* a, Node* b) { return comparison_of(a, BTEqualStrategyNumber, b); }

/// Spares a box where the comparison beside this test takes the same rows in.
Node* unless_indexed(const Ends& range, Node* is_unbounded, const Ends& other) {
  return range.is_indexed && other.is_fixed ? truth(false) : is_unbounded;
}

Node* starts_by_end_of(const Ends& a, const Ends& b) {
  return any_of({unless_indexed(a, a.has_no_lower, b), unless_indexed(b, b.has_no_upper, a),
                 at_most(a.lower, b.upper)});
}
Node* starts_no_earlier(const Ends& a, const Ends& b) {
  return any_of({all_of({b.is_indexed ? a.has_no_lower : truth(true), b.has_no_lower}),
                 at_most(b.lower, a.lower)});
}
Node* ends_no_later(const Ends& a, const Ends& b) {
  return any_of({all_of({b.is_indexed ? a.has_no_upper : truth(true), b.has_no_upper}),
                 at_most(a.upper, b.upper)});
}
Node* fits_in(const Ends& a, const Ends& b) {
  return all_of({starts_no_earlier(a, b), ends_no_later(a, b)});
}

/// int4range(1, 3) ends before 3, which may be in very many rows.
Node* holds_element(const Ends& range, const Ends& element) {
  Node* in_time =
      range.includes_upper == nullptr
          ? starts_by_end_of(element, range)
          : any_of({range.has_no_upper,
                    all_of({range.includes_upper, at_most(element.lower, range.upper)}),
                    all_of({negation(range.includes_upper),
                            comparison_of(element.lower, BTLessStrategyNumber, range.upper)})});
  return all_of({range.is_inhabited, starts_by_end_of(range, element), in_time});
}

Node* implied_by_relation(const Ends& a, Relationship relation, const Ends& b) {
  switch (relation) {
    case kContains:
      return any_of({b.is_empty, all_of({a.is_inhabited, fits_in(b, a)})});
    case kWithin:
      return implied_by_relation(b, kContains, a);
    case kEquals:
      return any_of(
          {all_of({a.is_empty, b.is_empty}),
           all_of({any_of({all_of({a.has_no_lower, b.has_no_lower}), same(a.lower, b.lower)}),
                   any_of({all_of({a.has_no_upper, b.has_no_upper}), same(a.upper, b.upper)})})});
    case kBefore:
      return at_most(a.upper, b.lower);
    case kAfter:
      return at_most(b.upper, a.lower);
    case kEndsNoLater:
      return ends_no_later(a, b);
    case kStartsNoEarlier:
      return starts_no_earlier(a, b);
    case kTouches:
      return any_of({same(a.upper, b.lower), same(b.upper, a.lower)});
    case kHasElement:
      return holds_element(a, b);
    case kIsElement:
      return holds_element(b, a);
    default:
      return all_of(
          {a.is_inhabited, b.is_inhabited, starts_by_end_of(a, b), starts_by_end_of(b, a)});
  }
}

Node* by_operator(PlannerInfo* root, const ZIndex& index, const Call& call, Relationship relation) {
  const auto ends = [&](int position, Relationship if_element) {
    return relation == if_element ? Ends::of_element(root, index, call.arg(position))
                                  : Ends::of_range(root, index, call.arg(position));
  };
  const auto left = ends(0, kIsElement);
  const auto right = ends(1, kHasElement);
  if (!left || !right || (relation == kTouches && !left->touches_by_equal_bounds)) return nullptr;
  return implied_by_relation(*left, relation, *right);
}

/// The key shows these three of an indexed range. Of any other, they make a bound NULL.
Node* by_test(PlannerInfo* root, const ZIndex& index, const Call& call) {
  const Oid test = call.function;
  const bool on_lower = test == F_LOWER_INF_ANYRANGE || test == F_LOWER_INF_ANYMULTIRANGE;
  const bool on_upper = test == F_UPPER_INF_ANYRANGE || test == F_UPPER_INF_ANYMULTIRANGE;
  if (!on_lower && !on_upper && test != F_ISEMPTY_ANYRANGE && test != F_ISEMPTY_ANYMULTIRANGE) {
    return nullptr;
  }
  const auto ends = Ends::of_range(root, index, call.arg(0));
  if (!ends) return nullptr;
  if (on_lower || on_upper) return is_null(on_lower ? ends->lower : ends->upper);
  return ends->is_made ? nullptr : all_of({is_null(ends->lower), is_null(ends->upper)});
}

/// The reverse, for a bound of an indexed range.
Node* by_null_bound(PlannerInfo* root, const ZIndex& index, const NullTest* test) {
  const auto dim = index.dimension_of(as_node(test->arg));
  if (!dim || test->nulltesttype != IS_NULL) return nullptr;
  const Dimension& bound = index.dimensions[*dim];
  if (bound.part == Dimension::kWhole) return nullptr;
  const auto ends = Ends::of_range(root, index, bound.range());
  if (!ends) return nullptr;
  return any_of({is_null(bound.range()), ends->is_empty,
                 bound.part == Dimension::kLower ? ends->has_no_lower : ends->has_no_upper});
}

}  // namespace

Node* implied_by_range(PlannerInfo* root, const ZIndex& index, Node* clause) {
  if (const NullTest* test = NODE_AS(NullTest, clause)) return by_null_bound(root, index, test);
  const auto call = as_call(clause);
  if (!call) return nullptr;
  const auto relation = relation_of(call->function);
  return relation ? by_operator(root, index, *call, *relation) : by_test(root, index, *call);
}

}  // namespace zrefine
