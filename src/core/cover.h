// The tightest cover of a box by a given number of ranges, in constant memory.
#pragma once

#include <array>
#include <cstdint>

#include "core/box.h"

namespace zrefine {

/// How many ranges a CoverCursor gives.
uint64_t count_cover_ranges(const Box& box, uint64_t max_ranges);

/// Gives at most `max_ranges` ranges that hold every key of the box, and as few other keys as any
/// such ranges can: it leaves out the widest gaps, and of equally wide ones the first. The ranges
/// come ascending, disjoint and never adjacent. It starts on the first one.
///
/// The time for each range is bounded by the length of a key, whatever the size of the box.
class CoverCursor {
 public:
  /// For a box of a regular shape, and at least one range.
  CoverCursor(const Box& box, uint64_t max_ranges);

  bool valid() const { return valid_; }
  Range range() const {
    ZREFINE_REQUIRE(valid());
    return range_;
  }
  void next() {
    ZREFINE_REQUIRE(valid());
    advance();
  }

 private:
  /// Gaps wider than this are left out.
  uint64_t widest_kept() const { return ties_left_ > 0 ? tied_width_ - 1 : tied_width_; }
  void advance();
  Key take_piece();

  const Shape* shape_;
  /// Every gap wider than this is left out, and so are the next `ties_left_` of just this width.
  uint64_t tied_width_ = 0;
  uint64_t ties_left_ = 0;
  /// The corners of the boxes that are still to be covered, the next one last. Each was split off
  /// at a lower bit than the one before it, so there is at most one for each bit.
  std::array<Range, 64> pieces_{};
  int piece_count_ = 0;
  Range range_{};
  bool valid_ = false;
};

}  // namespace zrefine
