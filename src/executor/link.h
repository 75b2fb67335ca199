// One function on the way from a dimension's value to what a clause compares.
#pragma once

#include "pg/server.h"

namespace zrefine {

/// It travels in a plan as bytes, so it holds no pointer and nothing wider than 32 bits.
struct Link {
  Oid function;
};

}  // namespace zrefine
