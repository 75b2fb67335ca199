#include "core/cover.h"

#include <algorithm>

#include "core/bits.h"
#include "core/count.h"
#include "core/gaps.h"

namespace zrefine {

uint64_t count_cover_ranges(const Box& box, uint64_t max_ranges) {
  return std::min(count_ranges(box), max_ranges);
}

CoverCursor::CoverCursor(const Box& box, uint64_t max_ranges) : shape_(&box.shape()) {
  ZREFINE_REQUIRE(shape_->regular() && max_ranges >= 1);
  if (count_ranges(box) > max_ranges) {
    // Bisect for the least width that few enough gaps exceed.
    uint64_t too_narrow = 0;
    tied_width_ = box.last() - box.first();
    ties_left_ = max_ranges - 1;
    while (ties_left_ > 0 && tied_width_ - too_narrow > 1) {
      const uint64_t width = too_narrow + (tied_width_ - too_narrow) / 2;
      const uint64_t gaps = count_gaps_wider(box, width);
      if (gaps >= max_ranges) {
        too_narrow = width;
      } else {
        tied_width_ = width;
        ties_left_ = max_ranges - 1 - gaps;
      }
    }
  }
  pieces_[piece_count_++] = {box.first(), box.last()};
  advance();
}

void CoverCursor::advance() {
  valid_ = piece_count_ > 0;
  if (!valid_) return;
  range_.first = pieces_[piece_count_ - 1].first;
  for (range_.last = take_piece(); piece_count_ > 0; range_.last = take_piece()) {
    const uint64_t gap = pieces_[piece_count_ - 1].first - range_.last - 1;
    if (gap > widest_kept()) {
      if (gap == tied_width_) --ties_left_;
      return;
    }
  }
}

/// Halves the next piece until no gap is to be left out of its first part, removes that part and
/// returns its last key.
Key CoverCursor::take_piece() {
  Range piece = pieces_[--piece_count_];
  while (has_gap_wider({*shape_, piece.first, piece.last}, widest_kept())) {
    const int bit = highest_bit(piece.first ^ piece.last);
    const Key middle = Key{1} << bit;
    const Key below = shape_->mask(shape_->owner(bit)) & (middle - 1);
    pieces_[piece_count_++] = {(piece.first | middle) & ~below, piece.last};
    piece.last = (piece.last & ~middle) | below;
  }
  return piece.last;
}

}  // namespace zrefine
