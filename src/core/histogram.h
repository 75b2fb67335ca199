// How much of a table lies in a box, judged from a histogram of its keys.
#pragma once

#include <cstddef>

#include "core/box.h"

namespace zrefine {

/// The share of rows, from 0 to 1, whose keys lie in `box`. Equally many rows lie between each two
/// neighbours of `quantiles`, which are at least two ascending keys of the box's shape.
double share_in_box(const Box& box, const Key* quantiles, size_t count);

}  // namespace zrefine
