#include "planner/scan/incumbent.h"

#include "pg/versions.h"
#include "planner/scan/timing.h"

namespace zrefine {
namespace {

// The times are rough. Between these ratios of ours to the incumbent's, the costs decide.
constexpr double kSurelyFaster = 0.7;
constexpr double kMaybeSlower = 1.2;
// In nanoseconds. Less than planning takes, unless the scan is run again and again.
constexpr double kNegligible = 10000;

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

bool weigh_against(Path* incumbent, Path* zscan, PlannerInfo* root, const ZIndex& index,
                   const ScanMatch& match, const ScanEstimate& estimate, const Demand& demand) {
  // At its worst, ZScan is not much slower than a sequential scan.
  const bool is_sequential = incumbent->pathtype == T_SeqScan;
  const ScanSize& size = is_sequential ? estimate.cautious : estimate.feared;
  const Scenario scenario{root, index, match, estimate.forecast, size, demand};
  const auto theirs = time_rival(scenario, incumbent);
  if (!theirs) return true;
  const double ours = time_zscan(scenario, zscan);
  const bool runs_once = zscan->param_info == nullptr && root->parent_root == nullptr;
  if (ours > *theirs * kMaybeSlower + (runs_once ? kNegligible : 0)) return false;

  const Cost fitting = demand.cost_of(incumbent) * ours / *theirs;
  const Cost present = demand.cost_of(zscan);
  if (ours > *theirs * kSurelyFaster || present < demand.cost_of(incumbent) * kSurelyFaster) {
    return true;
  }
  const Cost sort = demand.sort_cost(zscan);
  const double factor = std::max((fitting - sort) / (present - sort), 1e-6);
  zscan->startup_cost *= factor;
  zscan->total_cost *= factor;
  return true;
}

}  // namespace zrefine
