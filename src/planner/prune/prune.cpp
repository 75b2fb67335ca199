#include "planner/prune/prune.h"

#include "keyspec/functions.h"
#include "pg/versions.h"
#include "planner/clauses/comparison.h"
#include "planner/prune/segments.h"

extern "C" {
#include "catalog/pg_class.h"
#include "miscadmin.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/appendinfo.h"
#include "optimizer/cost.h"
#include "optimizer/paths.h"
#include "optimizer/restrictinfo.h"
#include "partitioning/partbounds.h"
#include "partitioning/partprune.h"
}

namespace zrefine {
namespace {

// The zwithins on one table share these many cuts. Beyond that, neighbouring partitions are kept or
// skipped together. The executor evaluates a jump for each computed cut, whenever the box changes.
constexpr int kMaxConstantCuts = 16384;
constexpr int kMaxComputedCuts = 1024;

/// Adds the bounds of the partitions of `rel`, if `key` is what they are first ordered by.
void add_own_cuts(const RelOptInfo* rel, Node* key, Vector<int64>& cuts) {
  const PartitionBoundInfoData* bounds = rel->boundinfo;
  if (bounds == nullptr || bounds->strategy != PARTITION_STRATEGY_RANGE) return;
  if (const RelabelType* domain = NODE_AS(RelabelType, key)) key = as_node(domain->arg);
  if (!list_member(rel->partexprs[0], key)) return;
  for (int bound = 0; bound < bounds->ndatums; ++bound) {
    if (bounds->kind[bound][0] == PARTITION_RANGE_DATUM_VALUE) {
      cuts.push_back(DatumGetInt64(bounds->datums[bound][0]));
    }
  }
}

/// One Append serves every level below `rel`, and is pruned by the clauses of `rel` alone.
void add_cuts_of_all_levels(PlannerInfo* root, const RelOptInfo* rel, Node* key,
                            Vector<int64>& cuts) {
  check_stack_depth();
  add_own_cuts(rel, key, cuts);
  for (auto* link : Each<AppendRelInfo>(root->append_rel_list)) {
    if (link->parent_relid != rel->relid || !root->simple_rte_array[link->child_relid]->inh)
      continue;
    add_cuts_of_all_levels(root, root->simple_rel_array[link->child_relid],
                           adjust_appendrel_attrs(root, key, 1, &link), cuts);
  }
}

/// Leaves them ascending, distinct, and at most `most` or one, evenly spread.
void tidy(Vector<int64>& cuts, int most) {
  std::sort(cuts.begin(), cuts.end());
  const int distinct = std::unique(cuts.begin(), cuts.end()) - cuts.begin();
  cuts.truncate(std::min(distinct, std::max(most, 1)));
  for (int cut = 0; cut < cuts.size(); ++cut) cuts[cut] = cuts[int64{cut} * distinct / cuts.size()];
}

/// Whether `expr` uses the result of a subquery, or a value from an enclosing query.
bool has_internal_parameter(Node* expr, void* /*context*/) {
  const Param* parameter = NODE_AS(Param, expr);
  return (parameter != nullptr && parameter->paramkind == PARAM_EXEC) ||
         any_child(expr, has_internal_parameter);
}

/// `clause` with replace(call) for each zwithin among its ANDs and ORs, or null if none gave one.
template <typename Replace>
Expr* rewrite(PlannerInfo* root, const RelOptInfo* rel, Expr* clause, const Replace& replace) {
  CHECK_FOR_INTERRUPTS();
  if (const FuncExpr* call = as_call_of(as_node(clause), zwithin)) return replace(call);
  if (!is_andclause(clause) && !is_orclause(clause)) return nullptr;
  check_stack_depth();
  const BoolExpr* connective = NODE_AS(BoolExpr, clause);
  List* terms = NIL;
  bool changed = false;
  for (auto* term : Each<Expr>(connective->args)) {
    // Such an arm keeps every partition. It may also guard the others against corners that are
    // not valid, and pruning would evaluate them regardless.
    if (is_orclause(clause) && !mentions(root, rel, as_node(term))) return nullptr;
    // Workers are sent only the values that the partitions' scans use, and a scan may be able to
    // drop a term. Pruning would then read a value that was never set.
    const bool may_be_unset =
        !IsA(term, BoolExpr) && has_internal_parameter(as_node(term), nullptr);
    Expr* rewritten = may_be_unset ? nullptr : rewrite(root, rel, term, replace);
    changed |= rewritten != nullptr;
    terms = lappend(terms, rewritten != nullptr ? rewritten : term);
  }
  return changed ? makeBoolExpr(connective->boolop, terms, -1) : nullptr;
}

/// `clauses`, and after them those that `replace` rewrites. It is the same list if there are none.
template <typename Replace>
List* with_implied(PlannerInfo* root, const RelOptInfo* rel, List* clauses,
                   const Replace& replace) {
  List* implied = NIL;
  for (const auto* clause : Each<RestrictInfo>(clauses)) {
    if (Expr* rewritten = rewrite(root, rel, clause->clause, replace)) {
      implied = lappend(implied, make_simple_restrictinfo(root, rewritten));
    }
  }
  return implied == NIL ? clauses : list_concat_copy(clauses, implied);
}

/// An Append evaluates none of its table's clauses: it only prunes with them. Another module's node
/// could test them on every row, or send them to another server.
bool only_appends(const List* paths) {
  for (const auto* path : Each<Path>(paths)) {
    if (!IsA(path, AppendPath) && !IsA(path, MergeAppendPath)) return false;
  }
  return true;
}

}  // namespace

// No hook runs between the server's pruning and its loop over the partitions that are left. So this
// acts on the first of them, and takes the others that the box misses out of the loop's set.
void prune_now(PlannerInfo* root, RelOptInfo* rel) {
  if (!enable_partition_pruning || rel->reloptkind != RELOPT_OTHER_MEMBER_REL) return;
  // Another module that builds children of its own may not have linked this one yet.
  if (root->append_rel_array == nullptr || root->append_rel_array[rel->relid] == nullptr) return;
  const Index parent_relid = root->append_rel_array[rel->relid]->parent_relid;
  if (root->simple_rte_array[parent_relid]->relkind != RELKIND_PARTITIONED_TABLE) return;
  RelOptInfo* parent = root->simple_rel_array[parent_relid];
  const int first = bms_next_member(parent->live_parts, -1);
  if (first < 0 || parent->part_rels[first] != nullptr) return;

  const int calls = count_withins(parent->baserestrictinfo);
  if (calls == 0) return;
  Vector<int64> cuts;
  RelOptInfo narrowed = *parent;
  narrowed.baserestrictinfo =
      with_implied(root, parent, parent->baserestrictinfo, [&](const FuncExpr* call) {
        cuts.truncate(0);
        add_own_cuts(parent, nth<Node>(call->args, 0), cuts);
        tidy(cuts, kMaxConstantCuts / calls);
        return cuts.empty() ? nullptr : constant_segments(root, call, cuts);
      });
  if (narrowed.baserestrictinfo == parent->baserestrictinfo) return;

  Bitmapset* reached = prune_append_rel_partitions(&narrowed);
  if (!bms_is_member(first, reached)) mark_dummy_rel(rel);
  // In place: in older minor releases the loop has its own pointer to the set.
  parent->live_parts = bms_int_members(parent->live_parts, bms_add_member(reached, first));
}

void prune_at_run_time(PlannerInfo* root, RelOptInfo* parent) {
  Assert(root->simple_rte_array[parent->relid]->inh);
  if (!enable_partition_pruning) return;
  const int calls = count_withins(parent->baserestrictinfo) + count_withins(parent->joininfo);
  if (calls == 0 || !only_appends(parent->pathlist) || !only_appends(parent->partial_pathlist)) {
    return;
  }
  Vector<int64> cuts;
  const auto replace = [&](const FuncExpr* call) -> Expr* {
    Node* lo = nth<Node>(call->args, 1);
    Node* hi = nth<Node>(call->args, 2);
    if (!is_operand(root, parent, lo) || !is_operand(root, parent, hi)) return nullptr;
    cuts.truncate(0);
    add_cuts_of_all_levels(root, parent, nth<Node>(call->args, 0), cuts);
    if (cuts.empty()) return nullptr;
    tidy(cuts, kMaxComputedCuts / calls);
    return IsA(lo, Const) && IsA(hi, Const) ? constant_segments(root, call, cuts)
                                            : computed_segments(root, call, cuts);
  };
  parent->baserestrictinfo = with_implied(root, parent, parent->baserestrictinfo, replace);
  for (auto* parameters : Each<ParamPathInfo>(parent->ppilist)) {
    parameters->ppi_clauses = with_implied(root, parent, parameters->ppi_clauses, replace);
  }
}

}  // namespace zrefine
