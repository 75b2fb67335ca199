// Sugiura and Ishikawa's approximation: fewer ranges, for some keys outside the box.
#pragma once

#include <cstdint>

#include "core/box.h"

namespace zrefine {

/// A box that holds `box` and whose faces cost at most `threshold` in all. A face's cost estimates
/// how often the curve crosses it; docs/how-it-works.md has the rule. 0 returns `box` unchanged.
/// The rule is the paper's, and holds for regular shapes only.
Box widen(const Box& box, uint32_t threshold);

}  // namespace zrefine
