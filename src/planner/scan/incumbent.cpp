#include "planner/scan/incumbent.h"

#include "pg/versions.h"
#include "planner/scan/cost.h"
#include "planner/scan/outer_relations.h"
#include "planner/scan/work.h"

extern "C" {
#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
#include "utils/lsyscache.h"
}

namespace zrefine {
namespace {

// Up to this ratio of its time to the incumbent's, ZScan may still replace a parallel plan that is
// slower yet.
constexpr double kNotMuchSlower = 1.5;
// In nanoseconds.
constexpr double kPlanning = 100000;
constexpr double kPair = 40;
constexpr double kNegligible = kPlanning / 10;

bool reads_all_rows(Path* path, const Demand& demand) {
  const IndexPath* index = NODE_AS(IndexPath, path);
  return path->pathtype == T_SeqScan ||
         (index != nullptr && index->indexclauses == NIL && !demand.stops_early(path));
}

/// Finds the cost at which the planner ranks a ZScan as its time deserves, among the incumbent and
/// the plans that the query could prefer to that.
class Weighing {
 public:
  Weighing(const Scenario& scenario, Path* incumbent, const Path* zscan)
      : scenario_(scenario),
        demand_(scenario.demand),
        incumbent_(incumbent),
        zscan_(zscan),
        time_(time_zscan(scenario, zscan)),
        cost_(demand_.cost_of(zscan)) {}

  Verdict verdict();

 private:
  void weigh_workers(double ratio);
  void weigh_extremes();
  void weigh_nested_loops();
  void weigh_one_pass();

  /// A cost is lowered only as far as it takes to win. The query's other plans were not timed, and
  /// their costs may be too high as well.
  void undercut(Cost rival) { cost_ = std::min(cost_, rival * kSurelyFaster); }
  /// ZScan may still take the place of the incumbent, in a plan that would have had that.
  void yield_to(Cost rival) { yields_to_ = std::max(yields_to_, rival); }

  const Scenario& scenario_;
  const Demand& demand_;
  Path* incumbent_;
  const Path* zscan_;
  double time_;
  Cost cost_;
  Cost yields_to_ = 0;
  bool is_offered_ = true;
};

Verdict Weighing::verdict() {
  const auto theirs = time_rival(scenario_, incumbent_);
  if (!theirs) return {};
  elog(DEBUG2, "ZScan on index \"%s\" would take about %.3f ms, and the best other scan %.3f ms",
       get_rel_name(scenario_.index.info->indexoid), time_ / 1e6, *theirs / 1e6);
  // Of two scans in order, the plain one has less to do for each row, and is to win a near tie.
  const bool are_in_order = zscan_->pathkeys != NIL && demand_.stops_early(incumbent_);
  const double slack = !scenario_.runs_once ? 0 : are_in_order ? -2 * kNegligible : kNegligible;
  is_offered_ = time_ <= *theirs + slack;
  if (time_ < *theirs * kSurelyFaster) undercut(demand_.cost_of(incumbent_));
  if (zscan_->param_info == nullptr) {
    weigh_workers(time_ / *theirs);
    weigh_extremes();
    if (is_offered_ && time_ * demand_.partitions() > kPlanning) weigh_nested_loops();
  } else if (is_offered_ && demand_.takes_all()) {
    weigh_one_pass();
  }
  const Cost least = std::min(yields_to_ / kJustBelow, demand_.cost_of(incumbent_) * kJustBelow);
  const Cost sort = demand_.sort_cost(zscan_);
  const Cost present = std::max(demand_.cost_of(zscan_) - sort, 1e-9);
  return {is_offered_, std::max((std::max(cost_, least) - sort) / present, 1e-6),
          !scenario_.runs_once || *theirs - time_ > kPlanning};
}

/// A parallel scan. `ratio` is that of ZScan's time to the incumbent's.
void Weighing::weigh_workers(double ratio) {
  const RelOptInfo* rel = incumbent_->parent;
  if (rel->partial_pathlist == NIL || rel->reloptkind != RELOPT_BASEREL ||
      demand_.stops_early(incumbent_)) {
    return;
  }
  Path* shared = nth<Path>(rel->partial_pathlist, 0);
  const Cost cost = demand_.cost_of(shared) + parallel_setup_cost;
  const auto time =
      cost < demand_.cost_of(incumbent_) ? time_rival(scenario_, shared) : std::nullopt;
  if (!time) return;
  const PlannerInfo* root = scenario_.root;
  const bool is_alone = reads_one_table(root) && root->parent_root == nullptr;
  const bool is_certain =
      is_alone && cost + rel->rows * parallel_tuple_cost < demand_.cost_of(incumbent_);
  // With nothing to group or sort, workers would have to hand over every row.
  const bool hands_over_all = is_alone && !groups_rows(root) && root->query_pathkeys == NIL;
  if (hands_over_all && !is_certain) return;
  if (time_ < *time && (is_certain || ratio < kNotMuchSlower)) {
    is_offered_ = true;
    undercut(cost);
  } else {
    yield_to(cost);
  }
}

/// Finding each min or max at the start of an index, which the server has planned as subqueries.
void Weighing::weigh_extremes() {
  const List* grouped = scenario_.root->upper_rels[UPPERREL_GROUP_AGG];
  const List* paths = grouped != NIL ? nth<RelOptInfo>(grouped, 0)->pathlist : NIL;
  MinMaxAggPath* extremes = paths != NIL ? NODE_AS(MinMaxAggPath, linitial(paths)) : nullptr;
  if (extremes == nullptr || incumbent_->parent->reloptkind != RELOPT_BASEREL) return;
  double time = 0;
  for (const auto* extreme : Each<MinMaxAggInfo>(extremes->mmaggregates)) {
    // A ZScan in order is there only if it is faster than this one.
    if (IsA(extreme->path, CustomPath)) continue;
    if (!IsA(extreme->path, IndexPath)) return;
    const Demand first_row(extreme->subroot, extreme->path->parent, nullptr);
    time += time_rival(scenario_.with(scenario_.size, first_row), extreme->path).value_or(0);
  }
  if (is_offered_ && time_ < time * kSurelyFaster) {
    // It rests on the rows as the server guessed them, and may be less than any aggregate costs.
    Path& path = extremes->path;
    const Cost aggregating = incumbent_->parent->rows * cpu_tuple_cost;
    path.startup_cost = path.total_cost = std::max(path.total_cost, 2 * (cost_ + aggregating) + 1);
  } else if (time_ > time + kNegligible) {
    yield_to(extremes->path.total_cost);
  }
}

/// Searching the table for each row of another. The server's cost for that can be too high by
/// hundreds of times, and any cheaper way to read the whole table would then ruin the plan.
void Weighing::weigh_nested_loops() {
  PlannerInfo* root = scenario_.root;
  const RelOptInfo* rel = incumbent_->parent;
  ScanSize few = scenario_.size;
  few.matches = 0;
  for (auto* path : Each<Path>(rel->pathlist)) {
    if (path->param_info == nullptr || is_disabled(path)) continue;
    Relids outer = path->param_info->ppi_req_outer;
    const Demand demand(root, rel, outer);
    // Each search may need just one of the partitions.
    const double loops = fewest_loops(root, rel, outer) / demand.partitions();
    const bool can_hash = has_equality(path->param_info->ppi_clauses);
    const Cost joining = rel->rows * cpu_tuple_cost * (can_hash ? 3 : INFINITY);
    const Cost searching = loops * demand.cost_of(path);
    // The server would not take the nested loop in any case.
    if (searching > incumbent_->total_cost + joining) continue;
    const auto time = time_rival(scenario_.with(few, demand), path);
    if (time && *time * loops < time_) return yield_to(INFINITY);
  }
}

/// The reverse: reading the table once, in place of a ZScan for each outer row.
void Weighing::weigh_one_pass() {
  const RelOptInfo* rel = incumbent_->parent;
  Path* whole = find_incumbent(demand_, rel->pathlist, nullptr);
  if (whole == nullptr || rel->lateral_relids != nullptr) return;
  const double loops = estimate_loops(scenario_.root, zscan_->param_info->ppi_req_outer);
  const auto time = time_rival(scenario_, whole);
  if (time && *time / loops + rel->rows * kPair < time_) {
    yield_to(whole->total_cost / loops + 2 * rel->rows * cpu_tuple_cost);
  }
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
  const ScanSize& size = reads_all_rows(incumbent, demand) ? estimate.cautious : estimate.feared;
  const bool runs_once = zscan->param_info == nullptr &&
                         (root->parent_root == nullptr || estimate.forecast.is_constant());
  return Weighing({root, index, match, estimate.forecast, size, demand, runs_once}, incumbent,
                  zscan)
      .verdict();
}

}  // namespace zrefine
