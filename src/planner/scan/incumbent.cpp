#include "planner/scan/incumbent.h"

#include "pg/versions.h"
#include "planner/scan/timing.h"

extern "C" {
#include "utils/lsyscache.h"
}

namespace zrefine {
namespace {

// The times are rough. Between these ratios of ours to the incumbent's, the costs decide.
constexpr double kSurelyFaster = 0.7;
constexpr double kMaybeSlower = 1.2;
// In nanoseconds.
constexpr double kPlanning = 100000;
constexpr double kNegligible = kPlanning / 10;

}  // namespace

Path* find_incumbent(const Demand& demand, const List* paths, Relids outer) {
  Path* cheapest = nullptr;
  for (auto* path : Each<Path>(paths)) {
    if (is_disabled(path) || !bms_is_subset(PATH_REQ_OUTER(path), outer)) continue;
    if (cheapest == nullptr || demand.cost_of(path) < demand.cost_of(cheapest)) cheapest = path;
  }
  if (cheapest == nullptr || bms_equal(outer, cheapest->parent->lateral_relids)) return cheapest;
  return bms_equal(PATH_REQ_OUTER(cheapest), cheapest->parent->lateral_relids) ? nullptr : cheapest;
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
  const bool is_sequential = incumbent->pathtype == T_SeqScan;
  const ScanSize& size = is_sequential ? estimate.cautious : estimate.feared;
  const Scenario scenario{root, index, match, estimate.forecast, size, demand};
  const auto theirs = time_rival(scenario, incumbent);
  if (!theirs) return {};
  const double ours = time_zscan(scenario, zscan);
  elog(DEBUG2, "ZScan on index \"%s\" would take about %.3f ms, and the best other scan %.3f ms",
       get_rel_name(index.info->indexoid), ours / 1e6, *theirs / 1e6);
  const bool runs_once = zscan->param_info == nullptr && root->parent_root == nullptr;
  Verdict verdict;
  verdict.is_offered = ours <= *theirs * kMaybeSlower + (runs_once ? kNegligible : 0);
  verdict.repays_planning = !runs_once || *theirs - ours > kPlanning;

  const Cost fitting = demand.cost_of(incumbent) * ours / *theirs;
  const Cost present = demand.cost_of(zscan);
  const bool is_too_dear =
      ours < *theirs * kSurelyFaster && present > demand.cost_of(incumbent) * kSurelyFaster;
  // A sequential scan's cost is true to life, and parallel workers may undercut it.
  const bool is_too_cheap = is_sequential && present < fitting && ours > kPlanning &&
                            !estimate.forecast.has(Knowledge::kUnknown);
  if (is_too_dear || is_too_cheap) {
    const Cost sort = demand.sort_cost(zscan);
    verdict.cost_factor = std::max((fitting - sort) / (present - sort), 1e-6);
  }
  // A semi-join charges less for a miss by one of the server's index scans than by any other, so
  // the incumbent has to be displaced.
  if (ours < *theirs * kSurelyFaster && zscan->param_info != nullptr && !demand.takes_all() &&
      !demand.needs_order()) {
    verdict.cost_factor =
        std::min({verdict.cost_factor, kSurelyFaster * incumbent->total_cost / zscan->total_cost,
                  std::max(incumbent->startup_cost / zscan->startup_cost, kSurelyFaster / 2)});
  }
  return verdict;
}

}  // namespace zrefine
