// Weighs a ZScan against the incumbent: the path that the query would take without it.
//
// Where the costs would rank the two wrongly, ours is withheld or made to fit, so that the query
// keeps its plan wherever ZScan is not chosen. Only the cost of finding min and max by an index is
// ever raised, and only where ZScan is to replace that.
#pragma once

#include "planner/estimate/size.h"
#include "planner/scan/demand.h"

namespace zrefine {

/// The cheapest of `paths` for a scan that takes values from `outer`. Null if all are turned off,
/// or if none takes such values: a join may then use them in ways that cost less than a rescan.
Path* find_incumbent(const Demand& demand, const List* paths, Relids outer);

/// Whether a wrong guess of the scan's unknown ranges could cost the query a better plan.
bool has_much_to_lose(PlannerInfo* root, const ZIndex& index, const ScanMatch& match,
                      const Forecast& forecast, const List* paths);

struct Verdict {
  /// False if the ZScan may well be slower, and is to be withheld.
  bool is_offered = true;
  /// What its costs must be multiplied by, for the planner to see how the two compare.
  double cost_factor = 1;
  /// It saves more time than planning takes.
  bool repays_planning = true;
};

Verdict weigh_against(Path* incumbent, const Path* zscan, PlannerInfo* root, const ZIndex& index,
                      const ScanMatch& match, const ScanEstimate& estimate, const Demand& demand);

}  // namespace zrefine
