#include "planner/scan/paths.h"

#include "executor/node.h"
#include "planner/range_join/estimates.h"
#include "planner/scan/cost.h"
#include "planner/scan/index_only.h"
#include "planner/scan/outer_relations.h"

extern "C" {
#include "catalog/pg_type.h"
#include "nodes/makefuncs.h"
#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
#include "optimizer/pathnode.h"
#include "optimizer/paths.h"
}

namespace zrefine {
namespace {

/// What a path remembers. Paths are never copied deeply or sent, so a pointer to it will do.
struct Choice {
  const ZIndex& index;
  /// The table's target list, which later becomes that of the whole query.
  List* outputs;
  const List* clauses;
  const ScanMatch* match;

  void match_clauses(PlannerInfo* root, const List* all) {
    clauses = list_copy(all);
    ScanMatch* found = match_scan(root, index, all);
    if (found != nullptr) consider_index_only(index, outputs, *found);
    match = found;
  }
};

Plan* make_plan(PlannerInfo* root, RelOptInfo* rel, CustomPath* path, List* targets, List* clauses,
                List* /*children*/) {
  Choice choice =
      *reinterpret_cast<Choice*>(DatumGetPointer(nth<Const>(path->custom_private, 0)->constvalue));
  // A join of partitions replaces clauses by copies that mention the outer side's partition.
  if (list_difference_ptr(clauses, choice.clauses) != NIL) {
    choice.match_clauses(root, clauses);
  }
  const ScanMatch* match = choice.match;
  if (match == nullptr) elog(ERROR, "ZScan's clauses no longer match its index");

  auto* node = makeNode(CustomScan);
  node->scan.scanrelid = rel->relid;
  node->scan.plan.targetlist = targets;
  // `clauses` has the order that security barriers need.
  for (auto* clause : Each<RestrictInfo>(clauses)) {
    if (!list_member_ptr(match->filter, clause)) continue;
    node->scan.plan.qual = lappend(node->scan.plan.qual, clause->clause);
  }
  node->flags = path->flags;
  node->methods = &kScanMethods;
  store_plan(match->plan, node);
  return &node->scan.plan;
}

const CustomPathMethods kPathMethods = {"ZScan", make_plan, nullptr};

/// As many processes' worth of work as the server expects: the leader also gathers.
double parallel_share(int workers) {
  if (workers == 0) return 1;
  return 1 / (workers + (parallel_leader_participation ? std::max(1 - 0.3 * workers, 0.0) : 0));
}

/// A new process takes a page fault for each buffer that it is first to touch, and a scattered
/// scan makes every worker touch nearly all. That, and the worker's start, outweigh what it saves
/// on a short scan. In units of parallel_setup_cost, so that lowering that lowers this too.
Cost worker_overhead(double pages) {
  constexpr double kFixed = 12;
  constexpr double kPerPage = 1.0 / 2000;
  return parallel_setup_cost * (kFixed + kPerPage * pages);
}

Path* make_path(RelOptInfo* rel, ParamPathInfo* parameters, const Choice& choice,
                const ScanCost& cost, int workers) {
  auto* custom = makeNode(CustomPath);
  custom->flags = CUSTOMPATH_SUPPORT_PROJECTION | CUSTOMPATH_SUPPORT_BACKWARD_SCAN;
  custom->methods = &kPathMethods;
  custom->custom_private =
      lappend(NIL, makeConst(INTERNALOID, -1, InvalidOid, sizeof(Datum),
                             PointerGetDatum(make<Choice>(choice)), false, true));
  Path* path = &custom->path;
  path->pathtype = T_CustomScan;
  path->parent = rel;
  path->pathtarget = rel->reltarget;
  path->param_info = parameters;
  path->parallel_safe = rel->consider_parallel;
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

void add_paths_for(PlannerInfo* root, const ZIndex& index, Relids outer, const List* range_joins) {
  RelOptInfo* rel = index.info->rel;
  ParamPathInfo* parameters = get_baserel_parampathinfo(root, rel, outer);
  if (parameters != nullptr) correct_rows(range_joins, parameters);
  Choice choice{index, rel->reltarget->exprs, NIL, nullptr};
  choice.match_clauses(root, parameters != nullptr
                                 ? list_concat_copy(rel->baserestrictinfo, parameters->ppi_clauses)
                                 : rel->baserestrictinfo);
  const ScanMatch* match = choice.match;
  if (match == nullptr) return;

  const ScanSize size = estimate_size(root, index, *match, range_joins);
  const ScanCost cost = estimate_cost(root, index, *match, size, estimate_loops(root, outer));
  add_path(rel, make_path(rel, parameters, choice, cost, 0));

  if (!rel->consider_parallel || parameters != nullptr || match->prefix_has_list) return;
  const double heap_pages = match->plan.settings.index_only ? -1 : cost.heap_pages;
  const int workers =
      compute_parallel_worker(rel, heap_pages, size.leaves, max_parallel_workers_per_gather);
  if (workers == 0) return;
  Path* partial = make_path(rel, nullptr, choice, cost, workers);
  partial->total_cost += worker_overhead(size.leaves + cost.heap_pages);
  add_partial_path(rel, partial);
}

/// Only a TID scan can evaluate WHERE CURRENT OF.
bool follows_cursor(const RelOptInfo* rel) {
  for (const auto* clause : Each<RestrictInfo>(rel->baserestrictinfo)) {
    if (IsA(clause->clause, CurrentOfExpr)) return true;
  }
  return false;
}

int by_total_cost(const ListCell* a, const ListCell* b) {
  return compare_path_costs(static_cast<Path*>(lfirst(a)), static_cast<Path*>(lfirst(b)),
                            TOTAL_COST);
}

}  // namespace

void add_scan_paths(PlannerInfo* root, RelOptInfo* rel, const List* range_joins) {
  const List* indexes = find_z_indexes(root, rel);
  if (indexes == NIL || follows_cursor(rel)) return;

  // To probe a partitioned table from a nested loop, the server needs a path for each partition
  // that it can add the loop's clauses to. It cannot do that to ours, so they must displace none.
  const bool keeps_all =
      rel->reloptkind == RELOPT_OTHER_MEMBER_REL && (rel->joininfo != NIL || rel->has_eclass_joins);
  List* earlier = keeps_all ? std::exchange(rel->pathlist, NIL) : NIL;
  for (const auto* index : Each<ZIndex>(indexes)) {
    for (auto* outer : Each<Bitmapset>(useful_outer_relations(root, *index))) {
      add_paths_for(root, *index, outer, range_joins);
    }
  }
  if (!keeps_all) return;
  rel->pathlist = list_concat(rel->pathlist, earlier);
  list_sort(rel->pathlist, by_total_cost);
}

}  // namespace zrefine
