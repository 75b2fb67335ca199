// An expression such as coalesce(a, b) has the value of one of its parts. So a clause that holds it
// implies that the same clause is true of one of those.
#include "planner/clauses/comparison.h"
#include "planner/clauses/implied.h"
#include "types/ruler.h"

extern "C" {
#include "miscadmin.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
}

namespace zrefine {
namespace {

constexpr int kMaxAlternatives = 16;

/// A part of an expression, and the nodes above it.
struct Place {
  Node** slot;
  bool is_below_harmless;
};

/// Looks only below nodes that evaluate each of their arguments once.
template <typename Test>
std::optional<Place> find_part(Node** slot, const Test& is_wanted) {
  check_stack_depth();
  Node* expr = *slot;
  if (is_wanted(expr)) return Place{slot, true};
  std::optional<Place> found;
  const auto look_in = [&](void* child) {
    if (!found) found = find_part(static_cast<Node**>(child), is_wanted);
  };
  const List* args = NIL;
  if (const auto call = as_call(expr)) args = call->args;
  if (const auto* test = NODE_AS(ScalarArrayOpExpr, expr)) args = test->args;
  if (is_notclause(expr)) args = NODE_AS(BoolExpr, expr)->args;
  if (auto* cast = NODE_AS(RelabelType, expr)) look_in(static_cast<void*>(&cast->arg));
  if (auto* test = NODE_AS(NullTest, expr)) look_in(static_cast<void*>(&test->arg));
  for (int i = 0; i < list_length(args); ++i) look_in(list_nth_cell(args, i));
  if (found) found->is_below_harmless &= is_harmless(expr);
  return found;
}

class Chooser {
 public:
  Chooser(PlannerInfo* root, const RelOptInfo* rel, Node* clause)
      : root_(root), rel_(rel), clause_(clause) {}

  Node* implied() const {
    Node* clause = clause_;
    const auto place = find_choice(&clause);
    if (!place) return nullptr;
    Node* choice = *place->slot;
    if (const auto* first = NODE_AS(CoalesceExpr, choice)) return by_coalesce(first->args);
    if (const auto* cases = NODE_AS(CaseExpr, choice)) return by_case(cases);
    if (const auto* extreme = NODE_AS(MinMaxExpr, choice)) return by_extreme(extreme);
    Node* null = as_node(makeNullConst(exprType(choice), -1, exprCollation(choice)));
    return any_of({with(nth<Node>(NODE_AS(NullIfExpr, choice)->args, 0)), with(null)});
  }

 private:
  std::optional<Place> find_choice(Node** clause) const {
    return find_part(clause, [this](Node* expr) {
      return (IsA(expr, CoalesceExpr) || IsA(expr, CaseExpr) || IsA(expr, MinMaxExpr) ||
              IsA(expr, NullIfExpr)) &&
             mentions(root_, rel_, expr);
    });
  }

  /// The clause with `value` in place of the choice.
  Node* with(Node* value) const {
    Node* copy = copy_node(clause_);
    const Place place = *find_choice(&copy);
    // In 1 / coalesce(x, 0), it may be that no row divides by zero.
    if (!place.is_below_harmless && !mentions(root_, rel_, value)) return truth(true);
    *place.slot = value;
    return copy;
  }

  bool is_safe(Node* expr) const { return unless_risky(root_, rel_, expr) == expr; }

  Node* by_coalesce(const List* values) const {
    if (list_length(values) > kMaxAlternatives) return nullptr;
    List* arms = NIL;
    List* earlier_are_null = NIL;
    for (auto* value : Each<Node>(values)) {
      if (arms != NIL && !is_safe(value)) return any_of(lappend(arms, all_of(earlier_are_null)));
      const bool is_last = list_length(arms) + 1 == list_length(values);
      Node* chosen = is_last ? with(value) : with_value(value);
      arms = lappend(arms, all_of(lappend(list_copy(earlier_are_null), chosen)));
      earlier_are_null = lappend(earlier_are_null, is_null(value));
    }
    return any_of(arms);
  }

  /// For a value that is not chosen if it is NULL. Of a column, a comparison says so itself.
  Node* with_value(Node* value) const {
    return mentions(root_, rel_, value) ? with(value) : all_of({is_not_null(value), with(value)});
  }

  Node* by_case(const CaseExpr* cases) const {
    if (list_length(cases->args) > kMaxAlternatives) return nullptr;
    List* arms = NIL;
    List* earlier_fail = NIL;
    const auto add_arm = [&](Node* test, Expr* result) {
      Node* chosen = is_safe(as_node(result)) ? with(as_node(result)) : truth(true);
      arms = lappend(arms, all_of(lappend(lappend(list_copy(earlier_fail), test), chosen)));
    };
    for (const auto* when : Each<CaseWhen>(cases->args)) {
      Node* test = as_node(copy_node(when->expr));
      if (cases->arg != nullptr) {
        const auto place = find_part(&test, [](Node* expr) { return IsA(expr, CaseTestExpr); });
        if (!place) return nullptr;
        *place->slot = as_node(cases->arg);
      }
      const bool is_known = arms == NIL || is_safe(test);
      add_arm(is_known ? test : truth(true), when->result);
      if (is_known && !mentions(root_, rel_, test)) {
        earlier_fail = lappend(earlier_fail, any_of({negation(test), is_null(test)}));
      }
    }
    add_arm(truth(true), cases->defresult);
    return any_of(arms);
  }

  /// greatest(a, b) < x says more than that one of them is: each is, unless it is NULL.
  Node* by_extreme(const MinMaxExpr* extreme) const {
    if (list_length(extreme->args) > kMaxAlternatives) return nullptr;
    const auto compared = as_comparison(root_, rel_, clause_);
    const bool is_direct =
        compared && !compared->any && NODE_AS(MinMaxExpr, compared->column) == extreme;
    const auto ordering = is_direct ? ordering_of(compared->op) : std::nullopt;
    const bool bounds_each =
        ordering && !OidIsValid(extreme->inputcollid) &&
        ordering->column_type == base_type_of(compared->column) &&
        !comparison_reorders(ordering->column_type, ordering->value_type) &&
        (extreme->op == IS_GREATEST ? ordering->strategy < BTEqualStrategyNumber
                                    : ordering->strategy > BTEqualStrategyNumber &&
                                          ordering->strategy != kNotEqualStrategy);
    List* parts = NIL;
    for (auto* value : Each<Node>(extreme->args)) {
      parts = lappend(parts, bounds_each ? any_of({is_null(value), with(value)}) : with(value));
    }
    return bounds_each ? all_of(parts) : any_of(parts);
  }

  PlannerInfo* root_;
  const RelOptInfo* rel_;
  Node* clause_;
};

}  // namespace

Node* implied_by_choice(PlannerInfo* root, const RelOptInfo* rel, Node* clause) {
  return Chooser(root, rel, clause).implied();
}

}  // namespace zrefine
