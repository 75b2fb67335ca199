// Earlier names, until bounds.* and the planner use those of these two headers.
#pragma once

#include "executor/in_list_filter.h"
#include "executor/memory_limits.h"

namespace zrefine {

inline constexpr int kMaxSieves = kMaxInListFilters;

}  // namespace zrefine
