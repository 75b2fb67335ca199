// ZScan in EXPLAIN.
#pragma once

#include "executor/counters.h"
#include "executor/plan.h"

struct ExplainState;

namespace zrefine {

/// `counters` is null where the scan was not set up to run.
void explain_scan(const ScanPlan& plan, Plan* node, const ScanCounters* counters, List* ancestors,
                  ExplainState* explain);

}  // namespace zrefine
