#include "planner/scan/paths.h"

#include "pg/versions.h"
#include "planner/estimate/columns.h"
#include "planner/range_join/estimates.h"
#include "planner/scan/custom_path.h"
#include "planner/scan/incumbent.h"
#include "planner/scan/outer_relations.h"
#include "planner/scan/rows.h"

extern "C" {
#include "optimizer/optimizer.h"
#include "optimizer/pathnode.h"
#include "optimizer/paths.h"
}

namespace zrefine {
namespace {

/// A scan of one index with values from one set of other relations.
struct Candidate {
  ScanChoice choice;
  Relids outer;
  ParamPathInfo* parameters;
  ScanEstimate estimate;
  double cost_factor = 1;
};

/// Null if the clauses give the index nothing to do.
Candidate* make_candidate(PlannerInfo* root, const ZIndex& index, Relids outer,
                          const List* range_joins) {
  RelOptInfo* rel = index.info->rel;
  ParamPathInfo* parameters = get_baserel_parampathinfo(root, rel, outer);
  if (parameters != nullptr) correct_rows(range_joins, parameters);
  ScanChoice choice{index, rel->reltarget->exprs};
  choice.match_clauses(root, parameters != nullptr
                                 ? list_concat_copy(rel->baserestrictinfo, parameters->ppi_clauses)
                                 : rel->baserestrictinfo);
  if (choice.match == nullptr) return nullptr;
  return make<Candidate>(
      Candidate{choice, outer, parameters, estimate_size(root, index, *choice.match, range_joins)});
}

/// The word of the index that serves most of the table's own conditions.
std::optional<double> best_row_factor(const RelOptInfo* rel, const List* candidates) {
  const Candidate* best = nullptr;
  for (const auto* one : Each<Candidate>(candidates)) {
    if (!one->estimate.row_factor || !bms_equal(one->outer, rel->lateral_relids)) continue;
    if (best == nullptr || one->choice.match->boxes.size() > best->choice.match->boxes.size()) {
      best = one;
    }
  }
  return best != nullptr ? best->estimate.row_factor : std::nullopt;
}

/// Null if it is not to be offered. Sets the candidate's stakes and cost factor.
Path* make_serial_path(PlannerInfo* root, Candidate& candidate, const List* range_joins) {
  ScanChoice& choice = candidate.choice;
  const ScanEstimate& estimate = candidate.estimate;
  const ZIndex& index = choice.index;
  const ScanMatch& match = *choice.match;
  const RelOptInfo* rel = index.info->rel;
  // The server's paths for such a join have true costs already.
  const bool is_range_join = estimate_among(range_joins, match.key_clauses) != nullptr;
  choice.stakes.guesses = awaits_parameters(root, estimate.forecast);
  choice.stakes.has_rival = !is_range_join && estimate.forecast.has(Knowledge::kUnknown) &&
                            has_much_to_lose(root, index, match, estimate.forecast, rel->pathlist);
  const ScanSize& size = !choice.stakes.has_rival                 ? estimate.hoped
                         : may_stop_in_order(root, rel->pathlist) ? estimate.feared
                                                                  : estimate.cautious;
  const ScanCost cost =
      estimate_cost(root, index, match, size, estimate_loops(root, candidate.outer));

  const Demand demand(root, rel, candidate.outer);
  Path* incumbent =
      is_range_join ? nullptr : find_incumbent(demand, rel->pathlist, candidate.outer);
  const Verdict verdict =
      incumbent == nullptr
          ? Verdict{}
          : weigh_against(incumbent, make_path(choice, candidate.parameters, cost, 0), root, index,
                          match, estimate, demand);
  if (!verdict.is_offered) return nullptr;
  choice.stakes.repays_planning = verdict.repays_planning;
  candidate.cost_factor = verdict.cost_factor;
  return make_path(choice, candidate.parameters, cost.times(verdict.cost_factor), 0);
}

/// A new process takes a page fault for each buffer that it is first to touch, and a scattered
/// scan makes every worker touch nearly all. That, and the worker's start, outweigh what it saves
/// on a short scan. In units of parallel_setup_cost, so that lowering that lowers this too.
Cost worker_overhead(double pages) {
  constexpr double kFixed = 12;
  constexpr double kPerPage = 1.0 / 2000;
  return parallel_setup_cost * (kFixed + kPerPage * pages);
}

void add_parallel_path(PlannerInfo* root, const Candidate& candidate) {
  const ZIndex& index = candidate.choice.index;
  const ScanMatch& match = *candidate.choice.match;
  RelOptInfo* rel = index.info->rel;
  if (!rel->consider_parallel || candidate.parameters != nullptr || match.prefix_has_list) return;
  const ScanSize& size = candidate.estimate.cautious;
  const ScanCost cost = estimate_cost(root, index, match, size, 1).times(candidate.cost_factor);
  const double heap_pages = match.plan.settings.index_only ? -1 : cost.heap_pages;
  const int workers =
      compute_parallel_worker(rel, heap_pages, size.leaves, max_parallel_workers_per_gather);
  if (workers == 0) return;
  Path* partial = make_path(candidate.choice, nullptr, cost, workers);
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

/// Whether another index finds the rows in about two pages, which leaves nothing to gain.
bool has_direct_path(const RelOptInfo* rel) {
  const Path* cheapest = rel->pathlist != NIL ? nth<Path>(rel->pathlist, 0) : nullptr;
  return cheapest != nullptr && IsA(cheapest, IndexPath) && cheapest->param_info == nullptr &&
         !is_disabled(cheapest) && cheapest->total_cost <= 2 * random_page_cost + 1;
}

int by_total_cost(const ListCell* a, const ListCell* b) {
  return compare_path_costs(static_cast<Path*>(lfirst(a)), static_cast<Path*>(lfirst(b)),
                            TOTAL_COST);
}

void offer(RelOptInfo* rel, const List* paths) {
  // To probe a partitioned table from a nested loop, the server needs a path for each partition
  // that it can add the loop's clauses to. It cannot do that to ours, so they must displace none.
  const bool keeps_all =
      rel->reloptkind == RELOPT_OTHER_MEMBER_REL && (rel->joininfo != NIL || rel->has_eclass_joins);
  List* earlier = keeps_all ? std::exchange(rel->pathlist, NIL) : NIL;
  for (auto* path : Each<Path>(paths)) add_path(rel, path);
  if (!keeps_all) return;
  rel->pathlist = list_concat(rel->pathlist, earlier);
  list_sort(rel->pathlist, by_total_cost);
}

}  // namespace

void add_scan_paths(PlannerInfo* root, RelOptInfo* rel, const List* range_joins) {
  if (has_direct_path(rel) || follows_cursor(rel)) return;
  List* candidates = NIL;
  for (const auto* index : Each<ZIndex>(find_z_indexes(root, rel))) {
    for (auto* outer : Each<Bitmapset>(useful_outer_relations(root, *index))) {
      if (Candidate* candidate = make_candidate(root, *index, outer, range_joins)) {
        candidates = lappend(candidates, candidate);
      }
    }
  }
  if (candidates == NIL) return;
  // Planning anew for each run would take too long.
  if (!is_one_of_a_crowd(root, nth<Candidate>(candidates, 0)->choice.index))
    note_possible_scan(rel);
  // A range join's estimates are relative to the rows as they were.
  const auto row_factor = range_joins == NIL ? best_row_factor(rel, candidates) : std::nullopt;
  if (row_factor) correct_table_rows(root, rel, *row_factor);

  // All are weighed before any is offered: add_path frees the paths that a new one displaces.
  List* paths = NIL;
  for (auto* candidate : Each<Candidate>(candidates)) {
    Path* path = make_serial_path(root, *candidate, range_joins);
    if (path == nullptr) continue;
    paths = lappend(paths, path);
    add_parallel_path(root, *candidate);
  }
  if (paths != NIL) offer(rel, paths);
}

}  // namespace zrefine
