#include "planner/scan/offer.h"

#include "pg/versions.h"
#include "planner/range_join/estimates.h"
#include "planner/scan/all_pairs.h"
#include "planner/scan/incumbent.h"
#include "planner/scan/outer_relations.h"

extern "C" {
#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
#include "optimizer/paths.h"
}

namespace zrefine {
namespace {

/// A new process takes a page fault for each buffer that it is first to touch, and a scattered
/// scan makes every worker touch nearly all. That, and the worker's start, outweigh what it saves
/// on a short scan. In units of parallel_setup_cost, so that lowering that lowers this too.
Cost worker_overhead(double pages) {
  constexpr double kFixed = 12;
  constexpr double kPerPage = 1.0 / 2000;
  return parallel_setup_cost * (kFixed + kPerPage * pages);
}

void add_workers(const Demand& demand, const ScanChoice& choice, const ScanSize& size,
                 double cost_factor, Offer& offer) {
  const ScanMatch& match = *choice.match;
  RelOptInfo* rel = choice.index.info->rel;
  if (!rel->consider_parallel || match.prefix_has_list) return;
  const double heap_pages = offer.cost.heap_pages;
  offer.workers = compute_parallel_worker(rel, match.plan.settings.index_only ? -1 : heap_pages,
                                          size.leaves, max_parallel_workers_per_gather);
  offer.worker_overhead = worker_overhead(size.leaves + heap_pages);
  offer.is_long = offer.cost.cpu / cost_factor * demand.partitions() > offer.worker_overhead / 2;
}

/// Beneath a join or a grouping, the planner alone can tell what an order is worth. So a ZScan
/// keeps its cost there, and only has to be the quickest way to the first rows.
bool beats_other_orders(PlannerInfo* root, const ScanChoice& choice, const Path* zscan,
                        const ScanEstimate& estimate) {
  const RelOptInfo* rel = zscan->parent;
  const Demand demand = Demand::of_first_rows(root, rel);
  const Scenario scenario{root,   choice.index, *choice.match, estimate.forecast, estimate.feared,
                          demand, false};
  for (auto* path : Each<Path>(rel->pathlist)) {
    if (!is_in_order(root, path) || is_disabled(path)) continue;
    if (time_rival(scenario, path).value_or(0) < time_zscan(scenario, zscan)) return false;
  }
  return true;
}

}  // namespace

std::optional<Offer> make_offer(PlannerInfo* root, const ScanChoice& choice,
                                ParamPathInfo* parameters, const ScanEstimate& estimate,
                                const List* range_joins) {
  const ZIndex& index = choice.index;
  const ScanMatch& match = *choice.match;
  const RelOptInfo* rel = index.info->rel;
  Relids outer = parameters != nullptr ? parameters->ppi_req_outer : nullptr;
  // The server's paths for such a join have true costs already.
  const bool is_range_join = estimate_among(range_joins, match.key_clauses) != nullptr;

  Stakes stakes;
  stakes.guesses = awaits_parameters(root, estimate.forecast);
  stakes.has_rival = !is_range_join && estimate.forecast.has(Knowledge::kUnknown) &&
                     has_much_to_lose(root, index, match, estimate.forecast, rel->pathlist);
  const ScanSize& size = !stakes.has_rival                        ? estimate.hoped
                         : may_stop_in_order(root, rel->pathlist) ? estimate.feared
                                                                  : estimate.cautious;
  const ScanCost cost = estimate_cost(root, index, match, size, estimate_loops(root, outer));

  Verdict verdict;
  const Demand demand(root, rel, outer);
  const Path* zscan = make_path(choice, parameters, cost, 0);
  Path* incumbent = is_range_join ? nullptr : find_incumbent(demand, rel->pathlist, outer);
  if (choice.order != nullptr && (demand.takes_all() || !enable_sort)) {
    verdict.is_offered = beats_other_orders(root, choice, zscan, estimate);
  } else if (incumbent != nullptr) {
    verdict = weigh_against(incumbent, zscan, root, index, match, estimate, demand);
  }
  const Scenario scenario{root, index, match, estimate.forecast, estimate.feared, demand, false};
  if (incumbent == nullptr && matches_at_once(scenario, zscan)) return std::nullopt;
  if (!is_range_join && !estimate.forecast.has(Knowledge::kUnknown)) {
    const auto winning =
        cost_to_beat_all_pairs(scenario, zscan, verdict.is_offered ? nullptr : incumbent);
    verdict.is_offered |= winning.has_value();
    if (winning) verdict.cost_factor = std::min(verdict.cost_factor, *winning / zscan->total_cost);
  }
  if (!verdict.is_offered) return std::nullopt;
  stakes.repays_planning = verdict.repays_planning;
  Offer offer{cost.times(verdict.cost_factor), stakes};
  if (demand.needs_order()) offer.time = time_zscan(scenario.with(size, demand), zscan);
  if (parameters == nullptr && choice.order == nullptr)
    add_workers(demand, choice, size, verdict.cost_factor, offer);
  return offer;
}

}  // namespace zrefine
