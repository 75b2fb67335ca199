// How one scan divides work_mem: a quarter for its boxes, and three quarters for TIDs.
#pragma once

#include "core/box_union.h"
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
inline constexpr int kMaxSieves = 4;

/// Into how many slices an index's blocks of keys cut each dimension.
inline double slices_of(double entries, int dims) {
  return std::pow(std::max(entries / UnionCursor::kBlock, 1.0), 1.0 / dims);
}

/// How many boxes are worth keeping for each of `lists` IN lists.
inline int useful_slabs(double entries, int dims, int lists) {
  constexpr double kFew = 16;
  return static_cast<int>(
      std::min(std::max(slices_of(entries, dims), kFew), std::pow(max_boxes(), 1.0 / lists)));
}

/// The most TIDs in one batch. Each takes 8 bytes, and as many again to sort.
inline int max_batch() { return std::min(work_mem, 1 << 20) * 48; }

}  // namespace zrefine
