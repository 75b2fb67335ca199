// The names that box_union.h had in 0.1.0, for programs written then.
#pragma once

#include "core/box_union.h"

namespace zrefine {

using RegionCursor = UnionCursor;

}  // namespace zrefine
