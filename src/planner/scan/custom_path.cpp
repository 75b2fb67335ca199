#include "planner/scan/custom_path.h"

#include "executor/memory_limits.h"
#include "executor/node.h"
#include "pg/rights.h"
#include "planner/scan/demand.h"
#include "planner/scan/index_only.h"

extern "C" {
#include "catalog/pg_type.h"
#include "nodes/makefuncs.h"
#include "optimizer/clauses.h"
#include "optimizer/optimizer.h"
#include "optimizer/restrictinfo.h"
}

namespace zrefine {
namespace {

/// To find a min or max, the server puts `score IS NOT NULL` before the query's own conditions. Its
/// aggregate would have seen only the rows that pass those, and the score may fail on others.
List* with_null_test_last(List* filter, Node* score) {
  for (auto* clause : Each<Node>(filter)) {
    const NullTest* test = NODE_AS(NullTest, clause);
    if (test != nullptr && equal(test->arg, score)) {
      return lappend(list_delete_ptr(filter, clause), clause);
    }
  }
  return filter;
}

int rows_wanted(PlannerInfo* root, const RelOptInfo* rel, List* filter) {
  constexpr double kMany = 1e6;
  const double taken = first_rows_wanted(root);
  // A filter's selectivity may be a guess, and a chunk that is too large is fetched in vain.
  return static_cast<int>(
      std::min(taken / std::max(selectivity_of(root, rel, filter), 0.1), kMany));
}

/// How the scan is to go through the table.
void choose_batches(PlannerInfo* root, const Path* path, const ScanChoice& choice, ScanPlan& plan) {
  // Beneath a join or in a cursor, nothing tells how many rows are taken.
  constexpr int kUnknown = 2048;
  // A filter may pass far fewer rows than it seems.
  constexpr int kLimited = 16384;
  // With fewer, the processes seldom want the same page, or even its neighbours.
  constexpr double kSharedPages = 1.0 / 16;
  const RelOptInfo* rel = path->parent;
  ScanPlan::Settings& settings = plan.settings;
  const bool has_limit = root->tuple_fraction >= 1;
  const bool stops_early = Demand(root, rel, PATH_REQ_OUTER(path)).stops_early(path);
  const bool may_be_left =
      stops_early || !reads_one_table(root) || (has_limit && root->parse->hasWindowFuncs);
  if (may_be_left) {
    settings.early_rows = std::min(has_limit ? kLimited : kUnknown, max_returned() / 2);
    if (has_limit) {
      settings.early_rows =
          std::max(settings.early_rows, 4 * rows_wanted(root, rel, choice.match->filter));
    }
  }
  // A lossy map takes a test of the predicate, whose functions the query itself need not call.
  List* predicate = choice.index.info->indpred;
  if (may_call_private_function(as_node(predicate))) return;
  plan.predicate = predicate;
  settings.may_be_lossy = true;
  settings.is_dense = is_dense(rel, choice.heap_pages);
  // A shared sweep returns no row before it has all TIDs, and none from the index alone.
  settings.shares_pages = path->parallel_aware && !stops_early &&
                          (reads_one_table(root) || !has_limit) &&
                          choice.heap_pages > kSharedPages * rel->pages &&
                          (!settings.index_only || rel->allvisfrac < 0.5);
}

Plan* make_plan(PlannerInfo* root, RelOptInfo* rel, CustomPath* path, List* targets, List* clauses,
                List* /*children*/) {
  ScanChoice choice = *reinterpret_cast<ScanChoice*>(
      DatumGetPointer(nth<Const>(path->custom_private, 0)->constvalue));
  // A join of partitions replaces clauses by copies that mention the outer side's partition.
  if (list_difference_ptr(clauses, choice.clauses) != NIL) {
    choice.match_clauses(root, clauses);
  }
  const ScanMatch* match = choice.match;
  if (match == nullptr) elog(ERROR, "ZScan's clauses no longer match its index");

  note_chosen_scan(choice.stakes);

  auto* node = makeNode(CustomScan);
  node->scan.scanrelid = rel->relid;
  node->scan.plan.targetlist = targets;
  // `clauses` has the order that security barriers need.
  for (auto* clause : Each<RestrictInfo>(clauses)) {
    if (!list_member_ptr(match->filter, clause)) continue;
    node->scan.plan.qual = lappend(node->scan.plan.qual, clause->clause);
  }
  if (choice.order != nullptr && choice.order->score && finds_extreme(root)) {
    node->scan.plan.qual =
        with_null_test_last(node->scan.plan.qual, nth<Node>(choice.order->values, 0));
  }
  node->flags = path->flags;
  node->methods = &kScanMethods;
  ScanPlan plan = match->plan;
  if (choice.order == nullptr) choose_batches(root, &path->path, choice, plan);
  store_plan(plan, node);
  return &node->scan.plan;
}

const CustomPathMethods kPathMethods = {"ZScan", make_plan, nullptr};

/// As many processes' worth of work as the server expects: the leader also gathers.
double parallel_share(int workers) {
  if (workers == 0) return 1;
  return 1 / (workers + (parallel_leader_participation ? std::max(1 - 0.3 * workers, 0.0) : 0));
}

}  // namespace

void ScanChoice::match_clauses(PlannerInfo* root, const List* all) {
  clauses = list_copy(all);
  ScanMatch* found = match_scan(root, index, all, order == nullptr);
  match = found;
  if (found == nullptr) return;
  found->plan.settings.is_aggregated = root->parse->hasAggs;
  if (order == nullptr) return consider_index_only(index, outputs, *found);
  ScanPlan& plan = found->plan;
  for (const SortKey& key : order->keys) plan.order.push_back(key);
  if (order->score) plan.order[0].score = order->score->add_to(plan);
  plan.sort_values = order->values;
  // A filter with effects, or a subquery, is run only on the rows that the query asks for.
  Node* filter = as_node(extract_actual_clauses(found->filter, false));
  plan.settings.filters_first =
      filter != nullptr && !contain_volatile_functions(filter) && !contain_subplans(filter);
  plan.settings.rows_wanted = rows_wanted(root, index.info->rel, found->filter);
  const bool filters_late = filter != nullptr && !plan.settings.filters_first;
  if (order->score && (found->prefix_has_list || (order->score_may_fail && filters_late))) {
    match = nullptr;
  }
}

Path* make_path(const ScanChoice& choice, ParamPathInfo* parameters, const ScanCost& cost,
                int workers) {
  RelOptInfo* rel = choice.index.info->rel;
  auto* custom = makeNode(CustomPath);
  custom->flags = CUSTOMPATH_SUPPORT_PROJECTION | CUSTOMPATH_SUPPORT_BACKWARD_SCAN;
  custom->methods = &kPathMethods;
  auto* kept = make<ScanChoice>(choice);
  kept->heap_pages = cost.heap_pages;
  custom->custom_private = lappend(NIL, makeConst(INTERNALOID, -1, InvalidOid, sizeof(Datum),
                                                  PointerGetDatum(kept), false, true));
  Path* path = &custom->path;
  path->pathtype = T_CustomScan;
  path->parent = rel;
  path->pathtarget = rel->reltarget;
  path->param_info = parameters;
  if (choice.order != nullptr) path->pathkeys = choice.order->pathkeys;
  path->parallel_safe =
      rel->consider_parallel && (choice.order == nullptr || choice.order->is_parallel_safe);
  path->parallel_aware = workers > 0;
  path->parallel_workers = workers;

  const double share = parallel_share(workers);
  const QualCost& output = rel->reltarget->cost;
  path->rows = clamp_row_est((parameters != nullptr ? parameters->ppi_rows : rel->rows) * share);
  path->startup_cost = cost.startup + output.startup;
  path->total_cost =
      path->startup_cost + cost.disk + cost.cpu * share + output.per_tuple * path->rows;
  return path;
}

}  // namespace zrefine
