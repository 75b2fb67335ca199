// The gaps of a box: the runs of outside keys between its ranges. None is enumerated.
// Only covers need them, so the shape must be regular.
#pragma once

#include <cstdint>

#include "core/box.h"

namespace zrefine {

/// How many gaps of `box` hold more than `width` keys.
uint64_t count_gaps_wider(const Box& box, uint64_t width);

/// Whether any does. Cheaper than counting them.
bool has_gap_wider(const Box& box, uint64_t width);

}  // namespace zrefine
