// Decides whether an index holds every column that a scan must produce.
#pragma once

#include "planner/scan_match.h"

namespace zrefine {

/// Fills in the index-only settings of the match's plan. Call while the table's paths are made:
/// later, its target list is that of the whole query.
void consider_index_only(const ZIndex& index, ScanMatch& match);

}  // namespace zrefine
