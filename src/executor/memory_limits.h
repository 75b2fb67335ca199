// How one scan divides work_mem: a quarter for its boxes, and three quarters for TIDs.
#pragma once

#include "pg/server.h"

extern "C" {
#include "miscadmin.h"
}

namespace zrefine {

/// How deep ANDs and ORs may nest. Each level holds a list of boxes while the next is built.
inline constexpr int kMaxNesting = 6;

/// The most boxes in one list, of 24 bytes each.
inline int max_boxes() { return std::min(work_mem, 16384); }

/// Each takes less than a list of boxes.
inline constexpr int kMaxInListFilters = 4;

/// The most TIDs in one batch. Each takes 8 bytes, and as many again to sort.
inline int max_batch() { return std::min(work_mem, 1 << 20) * 48; }

}  // namespace zrefine
