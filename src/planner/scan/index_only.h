// Decides whether an index holds every column that a scan must produce.
#pragma once

#include "planner/clauses/scan_match.h"

namespace zrefine {

/// Fills in the index-only settings of the match's plan, for a scan that produces `outputs`.
void consider_index_only(const ZIndex& index, List* outputs, ScanMatch& match);

}  // namespace zrefine
