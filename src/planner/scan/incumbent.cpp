#include "planner/scan/incumbent.h"

#include "pg/versions.h"
#include "planner/scan/timing.h"

extern "C" {
#include "optimizer/optimizer.h"
#include "utils/lsyscache.h"
}

namespace zrefine {
namespace {

// The times are rough. At the first of these ratios of ours to the incumbent's, we trust them over
// the costs, and at the second we withhold the ZScan.
constexpr double kSurelyFaster = 0.7;
constexpr double kNoFaster = 1;
// Up to here, it is still worth offering in place of a parallel plan that is slower yet.
constexpr double kNotMuchSlower = 1.5;
// In nanoseconds.
constexpr double kPlanning = 100000;
constexpr double kNegligible = kPlanning / 10;

/// What the costs of `zscan` must be multiplied by, for the query to be charged `wanted`.
double factor_for(const Path* zscan, const Demand& demand, Cost wanted) {
  const Cost sort = demand.sort_cost(zscan);
  return std::max((wanted - sort) / std::max(demand.cost_of(zscan) - sort, 1e-9), 1e-6);
}

bool reads_all_rows(Path* path, const Demand& demand) {
  const IndexPath* index = NODE_AS(IndexPath, path);
  return path->pathtype == T_SeqScan ||
         (index != nullptr && index->indexclauses == NIL && !demand.stops_early(path));
}

/// The partial path that the query is likely to prefer to `incumbent`, if any.
Path* parallel_rival(const Path* incumbent, const Demand& demand) {
  const RelOptInfo* rel = incumbent->parent;
  if (rel->partial_pathlist == NIL || rel->reloptkind != RELOPT_BASEREL ||
      incumbent->param_info != nullptr || demand.stops_early(incumbent)) {
    return nullptr;
  }
  Path* shared = nth<Path>(rel->partial_pathlist, 0);
  return shared->total_cost + parallel_setup_cost < incumbent->total_cost ? shared : nullptr;
}

}  // namespace

Path* find_incumbent(const Demand& demand, const List* paths, Relids outer) {
  Path* cheapest = nullptr;
  for (auto* path : Each<Path>(paths)) {
    Relids needed = PATH_REQ_OUTER(path);
    Relids least = path->parent->lateral_relids;
    if (is_disabled(path) || !bms_is_subset(needed, outer) ||
        bms_equal(needed, least) != bms_equal(outer, least)) {
      continue;
    }
    if (cheapest == nullptr || demand.cost_of(path) < demand.cost_of(cheapest)) cheapest = path;
  }
  return cheapest;
}

bool has_much_to_lose(PlannerInfo* root, const ZIndex& index, const ScanMatch& match,
                      const Forecast& forecast, const List* paths) {
  if (!reads_one_table(root) || may_stop_in_order(root, paths)) return true;
  // Such an index may be best for the true bounds, even if it has no path for the guessed ones.
  for (const auto* other : Each<IndexOptInfo>(index.info->rel->indexlist)) {
    const auto dim = index.dimension_of(as_node(nth<TargetEntry>(other->indextlist, 0)->expr));
    for (int i = 0; dim && i < match.boxes.size(); ++i) {
      const bool is_unknown = forecast.knowledge[i] == Knowledge::kUnknown;
      if (is_unknown && (match.boxes[i].dims >> *dim & 1) != 0) return true;
    }
  }
  return false;
}

Verdict weigh_against(Path* incumbent, const Path* zscan, PlannerInfo* root, const ZIndex& index,
                      const ScanMatch& match, const ScanEstimate& estimate, const Demand& demand) {
  // At its worst, ZScan is not much slower than a sequential scan.
  const bool is_sequential = reads_all_rows(incumbent, demand);
  const ScanSize& size = is_sequential ? estimate.cautious : estimate.feared;
  const Scenario scenario{root, index, match, estimate.forecast, size, demand};
  const auto theirs = time_rival(scenario, incumbent);
  if (!theirs) return {};
  const double ours = time_zscan(scenario, zscan);
  elog(DEBUG2, "ZScan on index \"%s\" would take about %.3f ms, and the best other scan %.3f ms",
       get_rel_name(index.info->indexoid), ours / 1e6, *theirs / 1e6);
  const bool runs_once = zscan->param_info == nullptr && root->parent_root == nullptr;
  const double ratio = ours / *theirs;
  Verdict verdict{ratio <= kNoFaster + (runs_once ? kNegligible / *theirs : 0), 1,
                  !runs_once || *theirs - ours > kPlanning};

  // A cost is lowered only as far as it takes to win. The query's other plans were not timed, and
  // their costs may be too high as well.
  const auto undercut = [&](Cost rival) {
    verdict.cost_factor =
        std::min(verdict.cost_factor, factor_for(zscan, demand, rival * kSurelyFaster));
  };
  if (ratio < kSurelyFaster) undercut(demand.cost_of(incumbent));
  Path* shared = parallel_rival(incumbent, demand);
  const auto in_parallel = shared != nullptr ? time_rival(scenario, shared) : std::nullopt;
  if (!in_parallel) return verdict;
  const Cost parallel_cost = demand.cost_of(shared) + parallel_setup_cost;
  if (ours < *in_parallel * kNoFaster && ratio < kNotMuchSlower) {
    verdict.is_offered = true;
    undercut(parallel_cost);
  } else if (demand.cost_of(zscan) * verdict.cost_factor < parallel_cost) {
    // It may be the best serial scan, but must not look better than the parallel one.
    verdict.cost_factor =
        factor_for(zscan, demand, (parallel_cost + demand.cost_of(incumbent)) / 2);
  }
  return verdict;
}

}  // namespace zrefine
