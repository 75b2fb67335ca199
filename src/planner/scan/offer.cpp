#include "planner/scan/offer.h"

#include "pg/versions.h"
#include "planner/range_join/estimates.h"
#include "planner/scan/all_pairs.h"
#include "planner/scan/incumbent.h"
#include "planner/scan/outer_relations.h"
#include "planner/scan/work.h"

extern "C" {
#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
#include "optimizer/paths.h"
}

namespace zrefine {
namespace {

/// In nanoseconds. It follows parallel_setup_cost, so that lowering that lowers this too.
double time_of_workers(double pages) {
  return (kSlowWorkerStart + kWorkerPage * pages) * parallel_setup_cost /
         DEFAULT_PARALLEL_SETUP_COST;
}

/// Where a plan has workers in any case, they should run the faster scan. If that is ZScan, which
/// takes `time` alone, its partial path costs just little enough to replace the server's.
void undercut_partial_rival(const Scenario& scenario, const Path* zscan, double time,
                            Offer& offer) {
  const List* rivals = zscan->parent->partial_pathlist;
  if (rivals == NIL || !scenario.demand.takes_all()) return;
  Path* rival = nth<Path>(rivals, 0);
  const auto theirs = is_disabled(rival) ? std::nullopt : time_rival(scenario, rival);
  if (!theirs ||
      time_shared(time, rival->parallel_workers) >= (*theirs - kWorkerStart) * kSurelyFaster)
    return;
  offer.most_with_workers = rival->total_cost * kJustBelow;
}

void add_workers(const Scenario& scenario, const Path* zscan, Offer& offer) {
  RelOptInfo* rel = zscan->parent;
  if (!rel->consider_parallel || scenario.match.prefix_has_list) return;
  const double leaves = scenario.size.leaves;
  const double heap_pages = offer.cost.heap_pages;
  offer.workers =
      compute_parallel_worker(rel, scenario.match.plan.settings.index_only ? -1 : heap_pages,
                              leaves, max_parallel_workers_per_gather);
  if (offer.workers == 0) return;
  // Ours may displace these, and the nodes above the scan would then lose workers too.
  for (const auto* rival : Each<Path>(rel->partial_pathlist)) {
    offer.workers = std::max(offer.workers, rival->parallel_workers);
  }
  // The overhead is priced at the rate of the work that it saves, which differs among scans. The
  // nodes above have the usual rate.
  const double time = time_zscan(scenario, zscan);
  const double overhead = time_of_workers(leaves + heap_pages);
  offer.worker_overhead = overhead * std::max(offer.cost.cpu / time, 1 / kCostUnit);
  offer.is_long = time * scenario.demand.partitions() > overhead;
  if (!scenario.forecast.has(Knowledge::kUnknown))
    undercut_partial_rival(scenario, zscan, time, offer);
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
  if (parameters == nullptr && choice.order == nullptr) {
    add_workers(scenario.with(size, demand), zscan, offer);
  }
  return offer;
}

}  // namespace zrefine
