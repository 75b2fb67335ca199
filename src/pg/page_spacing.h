// Decides for which of the pages that a scan will read the kernel needs advice.
//
// Where many pages of a stretch are read, the kernel reads the whole of it ahead by itself, in
// large pieces, and advice breaks those up. Where few are, it reads nothing ahead. Advice for only
// some of a stretch's pages is worse than either, so the choice follows the mean gap, and seldom
// changes.
#pragma once

#include "pg/server.h"

extern "C" {
#include "storage/block.h"
}

namespace zrefine {

class PageSpacing {
 public:
  /// Call for each page in turn, with the one that is read before it.
  bool needs_advice(BlockNumber block, BlockNumber before) {
    // A step back is far too.
    const BlockNumber gap = std::min(block - before, kFar);
    gaps_ = std::min(gaps_ + 1, kRemembered);
    mean_gap_ += (gap - mean_gap_) / gaps_;
    is_dense_ = mean_gap_ < (is_dense_ ? kSparseGap : kDenseGap);
    return !is_dense_ || gap == kFar;
  }

 private:
  // The two ways take equally long at about one page in five.
  static constexpr double kDenseGap = 4;
  static constexpr double kSparseGap = 5.5;
  static constexpr BlockNumber kFar = 32;
  static constexpr int kRemembered = 64;

  double mean_gap_ = 0;
  int gaps_ = 0;
  bool is_dense_ = false;
};

}  // namespace zrefine
