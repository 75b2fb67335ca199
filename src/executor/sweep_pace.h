// Tells a worker how much of a shared sweep to leave to the leader.
//
// A worker's exit takes a while, as the kernel unmaps each buffer that it touched, and the query
// waits for that. So it stops early, and exits while the leader reads the last pages.
#pragma once

#include "pg/server.h"

extern "C" {
#include "miscadmin.h"
#include "storage/block.h"
#include "utils/timestamp.h"
}

namespace zrefine {

class SweepPace {
 public:
  /// Call on each claim of so many pages.
  void note_claim(BlockNumber pages) {
    if (claimed_ == 0) start_ = GetCurrentTimestamp();
    claimed_ += pages;
  }

  /// How many pages it could sweep in the time of its exit, after it has `visited` so many.
  BlockNumber pages_to_leave(int64 visited) const {
    constexpr double kMicrosecondsPerBuffer = 0.35;
    // Whatever the clock does, the leader is not left alone with much.
    constexpr double kMostLeft = 0.25;
    const double exit = kMicrosecondsPerBuffer * std::min<int64>(visited, NBuffers);
    const double elapsed = std::max<int64>(GetCurrentTimestamp() - start_, 1);
    return static_cast<BlockNumber>(claimed_ * std::min(exit / elapsed, kMostLeft));
  }

 private:
  TimestampTz start_ = 0;
  BlockNumber claimed_ = 0;
};

}  // namespace zrefine
