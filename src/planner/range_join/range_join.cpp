#include "planner/range_join/range_join.h"

extern "C" {
#include "access/stratnum.h"
#include "catalog/pg_opfamily.h"
#include "optimizer/optimizer.h"
#include "optimizer/paths.h"
#include "utils/lsyscache.h"
}

namespace zrefine {
namespace {

/// `key >= r.zlo` or `key <= r.zhi`, strict or not, and written either way round.
struct Bound {
  Node* key;
  RangeField field;
  RestrictInfo* clause;
};

std::optional<Bound> as_bound(PlannerInfo* root, RestrictInfo* clause, Relids key_relids) {
  const OpExpr* comparison = NODE_AS(OpExpr, clause->clause);
  if (comparison == nullptr || list_length(comparison->args) != 2) return std::nullopt;

  for (const int key_side : {0, 1}) {
    Relids relids = key_side == 0 ? clause->left_relids : clause->right_relids;
    if (bms_is_empty(relids) || !bms_is_subset(relids, key_relids)) continue;
    const auto field = as_range_field(root, nth<Node>(comparison->args, 1 - key_side));
    if (!field || bms_is_member(field->relid, key_relids)) continue;

    const int strategy = get_op_opfamily_strategy(comparison->opno, INTEGER_BTREE_FAM_OID);
    if (strategy == InvalidStrategy || strategy == BTEqualStrategyNumber) continue;
    const bool key_is_less = (strategy < BTEqualStrategyNumber) == (key_side == 0);
    Node* key = nth<Node>(comparison->args, key_side);
    if (field->column == (key_is_less ? RangeColumn::kHi : RangeColumn::kLo) &&
        !contain_volatile_functions(key)) {
      return Bound{key, *field, clause};
    }
  }
  return std::nullopt;
}

}  // namespace

List* find_range_joins(PlannerInfo* root, List* clauses, Relids key_relids) {
  List* bounds = NIL;
  for (auto* clause : Each<RestrictInfo>(clauses)) {
    if (const auto bound = as_bound(root, clause, key_relids)) {
      bounds = lappend(bounds, make<Bound>(*bound));
    }
  }
  List* joins = NIL;
  for (const auto* lower : Each<Bound>(bounds)) {
    if (lower->field.column != RangeColumn::kLo) continue;
    for (const auto* upper : Each<Bound>(bounds)) {
      if (upper->field.column == RangeColumn::kHi && upper->field.relid == lower->field.relid &&
          equal(upper->key, lower->key)) {
        joins = lappend(joins,
                        make<RangeJoin>(RangeJoin{lower->key, lower->field.relid, lower->field.call,
                                                  lower->clause, upper->clause}));
        break;
      }
    }
  }
  return joins;
}

void add_semi_join_paths(PlannerInfo* root, RelOptInfo* joinrel, RelOptInfo* outer,
                         RelOptInfo* inner, JoinPathExtraData* extra) {
  // With anything else inside the EXISTS, one range could appear in several of its rows.
  if (inner->reloptkind != RELOPT_BASEREL) return;
  if (find_range_joins(root, extra->restrictlist, outer->relids) == NIL) return;
  add_paths_to_joinrel(root, joinrel, inner, outer, JOIN_INNER, extra->sjinfo, extra->restrictlist);
}

}  // namespace zrefine
