#include "planner/scan_paths.h"

#include "planner/index_only.h"
#include "planner/join_estimates.h"
#include "planner/outer_relations.h"
#include "planner/scan_cost.h"
#include "scan/node.h"

extern "C" {
#include "catalog/pg_type.h"
#include "nodes/makefuncs.h"
#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
#include "optimizer/pathnode.h"
#include "optimizer/paths.h"
#include "optimizer/restrictinfo.h"
}

namespace zrefine {
namespace {

/// What a path remembers. Paths are never copied deeply or sent, so a pointer to it will do.
struct Choice {
  const ZIndex& index;
  const ScanMatch& match;
};

/// Leaves out the table's clauses that a partial index implies, where the server allows it.
List* clauses_for(const ZIndex& index, const ParamPathInfo* parameters) {
  List* own = index.info->indrestrictinfo;
  return parameters != nullptr ? list_concat_copy(own, parameters->ppi_clauses) : own;
}

Plan* make_plan(PlannerInfo* root, RelOptInfo* rel, CustomPath* path, List* targets, List* clauses,
                List* /*children*/) {
  const auto& choice =
      *reinterpret_cast<Choice*>(DatumGetPointer(nth<Const>(path->custom_private, 0)->constvalue));
  const ScanMatch* match = &choice.match;
  if (path->path.param_info != nullptr) {
    // A join of partitions rewrites the path's clauses in terms of the outer side's partition.
    ScanMatch* rewritten =
        match_scan(root, choice.index, clauses_for(choice.index, path->path.param_info));
    if (rewritten == nullptr) elog(ERROR, "ZScan's clauses no longer match its index");
    rewritten->plan.columns = match->plan.columns;
    rewritten->plan.settings.index_only = match->plan.settings.index_only;
    match = rewritten;
  }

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

Path* make_path(RelOptInfo* rel, ParamPathInfo* parameters, const Choice* choice,
                const ScanCost& cost, int workers) {
  auto* custom = makeNode(CustomPath);
  custom->flags = CUSTOMPATH_SUPPORT_PROJECTION | CUSTOMPATH_SUPPORT_BACKWARD_SCAN;
  custom->methods = &kPathMethods;
  custom->custom_private = lappend(NIL, makeConst(INTERNALOID, -1, InvalidOid, sizeof(Datum),
                                                  PointerGetDatum(choice), false, true));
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
  ScanMatch* match = match_scan(root, index, clauses_for(index, parameters));
  if (match == nullptr) return;
  consider_index_only(index, *match);

  const ScanSize size = estimate_size(root, index, *match, range_joins);
  const ScanCost cost = estimate_cost(root, index, *match, size, estimate_loops(root, outer));
  const Choice* choice = make<Choice>(Choice{index, *match});
  add_path(rel, make_path(rel, parameters, choice, cost, 0));

  if (!rel->consider_parallel || parameters != nullptr) return;
  const double heap_pages = match->plan.settings.index_only ? -1 : cost.heap_pages;
  const int workers =
      compute_parallel_worker(rel, heap_pages, size.leaves, max_parallel_workers_per_gather);
  if (workers > 0) add_partial_path(rel, make_path(rel, nullptr, choice, cost, workers));
}

}  // namespace

void add_scan_paths(PlannerInfo* root, RelOptInfo* rel, const List* range_joins) {
  for (const auto* index : Each<ZIndex>(find_z_indexes(root, rel))) {
    for (auto* outer : Each<Bitmapset>(useful_outer_relations(root, *index))) {
      add_paths_for(root, *index, outer, range_joins);
    }
  }
}

}  // namespace zrefine
