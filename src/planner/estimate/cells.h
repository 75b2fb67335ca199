// How much a lossy key's cells tell of their rows.
#pragma once

#include "planner/estimate/grid.h"

namespace zrefine {

/// About the share of the rows in one cell of a dimension, where its values are all different.
Selectivity share_of_cell(const ZIndex& index, int dim);

/// About the share of the rows whose value in a dimension can be read from their key.
Selectivity share_of_lone_values(const ZIndex& index, int dim);

/// About the share whose cell in a dimension holds only equal values, as 1.0 and 1.00 are.
Selectivity share_of_unmixed_cells(const ZIndex& index, int dim);

/// About the share of the keys in `boxes` that need no recheck.
Selectivity share_of_sure_keys(const ZIndex& index, const ScanMatch& match, const Footprint& boxes);

}  // namespace zrefine
