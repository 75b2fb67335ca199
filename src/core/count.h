// Sizes of a box, in closed form: no key or range is enumerated.
#pragma once

#include <cstdint>

#include "core/box.h"

namespace zrefine {

/// How many keys lie in `box`.
uint64_t count_keys(const Box& box);

/// How many keys of `range` lie in `box`.
uint64_t count_keys(const Box& box, Range range);

/// How many ranges a RangeCursor gives for `box`.
uint64_t count_ranges(const Box& box);

}  // namespace zrefine
