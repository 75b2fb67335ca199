// Weighs a ZScan in a nested loop against testing every pair of rows.
//
// A join on ranges alone can be neither hashed nor merged. The server supposes that each range
// holds a ninth of the table, and so often sees no point in an index. Both plans take time in
// proportion to the outer rows, so a wrong estimate of those cannot change which is faster.
#pragma once

#include "planner/scan/timing.h"

namespace zrefine {

/// The cost of one pass at which `zscan` wins, if it is surely faster. `faster` is null, or a path
/// of the server's that beats the ZScan. Then there is a result only if the server would not use
/// that.
std::optional<Cost> cost_to_beat_all_pairs(const Scenario& scenario, const Path* zscan,
                                           const Path* faster);

/// Whether this is a semi-join in which so many pairs match that the first few rows of the table
/// nearly always give one, sooner than a ZScan can start.
bool matches_at_once(const Scenario& scenario, const Path* zscan);

/// Whether this is a semi-join that could search the index by `parameters`, and would else test
/// each outer row against the scan's rows until one matches. In the key's order the matches lie
/// together, and so come far later than in the table's.
bool stops_at_bunched_match(const PlannerInfo* root, const RelOptInfo* rel,
                            const ParamPathInfo* parameters);

}  // namespace zrefine
