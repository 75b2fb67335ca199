#include "planner/clauses/scan_match.h"

#include "pg/versions.h"
#include "planner/clauses/expressions.h"
#include "types/types.h"

extern "C" {
#include "access/nbtree.h"
#include "catalog/pg_opfamily.h"
#include "catalog/pg_type.h"
#include "optimizer/cost.h"
#include "optimizer/paths.h"
#include "optimizer/restrictinfo.h"
#include "utils/lsyscache.h"
}

namespace zrefine {
namespace {

/// Not if it could leak rows that a security barrier has yet to remove.
bool may_skip_by(RestrictInfo* clause, const ZIndex& index) {
  return !clause->pseudoconstant && restriction_is_securely_promotable(clause, index.info->rel);
}

struct Equality {
  Node* value;
  Oid order_function;
  /// Valid where `value` is a list.
  Oid list_order_function;
};

std::optional<Equality> as_equality(IndexOptInfo* info, int column, const Compared& compared) {
  if (!match_index_to_operand(compared.column, column, info)) return std::nullopt;
  const Oid collation = info->indexcollations[column];
  if (OidIsValid(collation) && collation != compared.collation) return std::nullopt;
  const auto ordering = ordering_in(info->opfamily[column], compared.op);
  if (!ordering || ordering->strategy != BTEqualStrategyNumber) return std::nullopt;
  // Where clocks skip, two local times are one instant. The entries that equal it would then be two
  // runs of keys, and the scan reads one.
  if (comparison_reorders(info->opcintype[column], ordering->value_type)) return std::nullopt;
  const auto order_with = [&](Oid type) {
    return get_opfamily_proc(info->opfamily[column], type, ordering->value_type, BTORDER_PROC);
  };
  const Equality equality{compared.value, order_with(info->opcintype[column]), InvalidOid};
  if (!OidIsValid(equality.order_function)) return std::nullopt;
  if (!compared.any) return equality;
  // Across types, two values that differ could both equal one entry, which would be read twice.
  const bool exact = ordering->value_type == info->opcintype[column] ||
                     info->opfamily[column] == INTEGER_BTREE_FAM_OID;
  if (!exact) return std::nullopt;
  return Equality{compared.value, equality.order_function, order_with(ordering->value_type)};
}

std::optional<Equality> match_prefix(PlannerInfo* root, const ZIndex& index, int column,
                                     RestrictInfo* clause) {
  Node* expr = as_node(clause->clause);
  if (const auto compared = as_comparison(root, index.info->rel, expr)) {
    if (const auto equality = as_equality(index.info, column, *compared)) return equality;
  }
  return as_equality(index.info, column, as_boolean_comparison(expr));
}

bool add_prefix(PlannerInfo* root, const ZIndex& index, int column, const List* clauses,
                ScanMatch& match) {
  RestrictInfo* chosen = nullptr;
  Equality best{};
  for (auto* clause : Each<RestrictInfo>(clauses)) {
    if (chosen != nullptr && !OidIsValid(best.list_order_function)) break;
    if (!may_skip_by(clause, index)) continue;
    if (const auto equality = match_prefix(root, index, column, clause)) {
      chosen = clause;
      best = *equality;
    }
  }
  if (chosen == nullptr) return false;

  ScanPlan& plan = match.plan;
  plan.prefix.push_back(
      {plan.add_operand(best.value), best.order_function, best.list_order_function});
  plan.conditions = lappend(plan.conditions, chosen->clause);
  if (!list_member(index.implied, chosen->clause)) {
    match.prefix_clauses = lappend(match.prefix_clauses, chosen);
  }
  if (OidIsValid(best.list_order_function)) {
    match.prefix_has_list = true;
    match.prefixes *= std::max<double>(guess_array_length(root, best.value), 1);
  }
  return true;
}

bool add_key_bound(PlannerInfo* root, const ZIndex& index, RestrictInfo* clause, ScanPlan& plan) {
  const auto compared = as_comparison(root, index.info->rel, as_node(clause->clause));
  if (!compared || compared->any || !index.is_key(compared->column)) return false;
  const auto ordering = ordering_in(INTEGER_BTREE_FAM_OID, compared->op);
  if (!ordering || !is_integer(ordering->value_type)) return false;
  plan.key_bounds.push_back(
      {ordering->strategy, plan.add_operand(compared->value), ordering->value_type});
  plan.conditions = lappend(plan.conditions, clause->clause);
  return true;
}

struct Fallible {
  RestrictInfo* clause;
  Expr* condition;
  int position;
  QualCost cost;
};

/// A condition such as `sqrt(x) < 3` can raise an error, and the scan meets rows that fail it. So
/// it must not come before a clause that a sequential scan would test first. Where the filter may
/// hold one, it joins the filter, which the server puts in order. Else it goes last, by its cost.
void add_fallible(PlannerInfo* root, Vector<Fallible> conditions, ScanMatch& match) {
  for (Fallible& one : conditions) cost_qual_eval_node(&one.cost, as_node(one.clause), root);
  std::sort(conditions.begin(), conditions.end(), [](const Fallible& a, const Fallible& b) {
    return std::pair(a.cost.per_tuple, a.position) < std::pair(b.cost.per_tuple, b.position);
  });
  const bool to_filter = match.filter != NIL;
  for (const Fallible& one : conditions) {
    match.plan.conditions = lappend(match.plan.conditions, one.condition);
    if (to_filter) match.filter = list_append_unique_ptr(match.filter, one.clause);
  }
  match.plan.settings.filtered = to_filter ? conditions.size() : 0;
}

void fill_settings(PlannerInfo* root, const ZIndex& index, ScanMatch& match) {
  ScanPlan::Settings& settings = match.plan.settings;
  settings.table = root->simple_rte_array[index.info->rel->relid]->relid;
  settings.index = index.info->indexoid;
  settings.kind = index.kind;
  settings.dims = index.dims;

  uint32 non_null = 0;
  for (const BoxClause& box : match.boxes) {
    non_null |= box.non_null;
    settings.loose |= box.sure_share() == 0;
  }
  settings.lossy = is_lossy(index.kind) || settings.loose;
  for (int dim = 0; dim < index.dims; ++dim) {
    settings.null_keys |=
        index.dimensions[dim].nulls_key() && (non_null >> dim & 1) == 0 && match.key_clauses == NIL;
  }
}

}  // namespace

ScanMatch* match_scan(PlannerInfo* root, const ZIndex& index, const List* clauses, bool needs_box) {
  ScanMatch match;
  for (int column = 0; column < index.column; ++column) {
    if (!add_prefix(root, index, column, clauses, match)) return nullptr;
  }

  ScanPlan& plan = match.plan;
  plan.steps.push_back(Step::joining(Step::kAnd, 0));
  BoxMatcher matcher(root, index, plan);
  List* others = NIL;
  Vector<Fallible> fallible;
  for (auto* clause : Each<RestrictInfo>(clauses)) {
    if (clause->pseudoconstant || list_member_ptr(match.prefix_clauses, clause) ||
        list_member(index.implied, clause->clause)) {
      continue;
    }
    const auto box =
        may_skip_by(clause, index) ? matcher.match_clause(as_node(clause->clause)) : std::nullopt;
    if (box) {
      match.boxes.push_back(*box);
      match.box_clauses =
          lappend(match.box_clauses, box->whole ? as_node(clause) : as_node(box->condition));
      if (!box->exact && may_fail(root, as_node(box->condition))) {
        fallible.push_back({clause, box->condition, fallible.size(), {}});
      } else {
        plan.conditions = lappend(plan.conditions, box->condition);
      }
    }
    if (!box || !box->whole) others = lappend(others, clause);
  }
  if (needs_box && match.boxes.empty()) return nullptr;
  plan.steps[0].children = match.boxes.size();

  for (auto* clause : Each<RestrictInfo>(others)) {
    const bool bounds_key = may_skip_by(clause, index) && add_key_bound(root, index, clause, plan);
    List*& group = bounds_key ? match.key_clauses : match.filter;
    group = lappend(group, clause);
  }
  add_fallible(root, fallible, match);
  fill_settings(root, index, match);
  return make<ScanMatch>(match);
}

bool narrows_scan(PlannerInfo* root, const ZIndex& index, RestrictInfo* clause) {
  if (!may_skip_by(clause, index)) return false;
  for (int column = 0; column < index.column; ++column) {
    if (match_prefix(root, index, column, clause)) return true;
  }
  ScanPlan scratch;
  return BoxMatcher(root, index, scratch).match_clause(as_node(clause->clause)) ||
         add_key_bound(root, index, clause, scratch);
}

}  // namespace zrefine
