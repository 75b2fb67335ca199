#include "executor/advised_reader.h"

extern "C" {
#include "portability/instr_time.h"
#include "utils/rel.h"
#include "utils/spccache.h"
}

namespace zrefine {

void AdvisedReader::begin(UpcomingPages& pages, BufferAccessStrategy ring) {
  pages_ = &pages;
  ring_ = ring;
  max_distance_ = get_tablespace_io_concurrency(table_->rd_rel->reltablespace);
  last_ = pages_->next();
  lead_ = 1;
  distance_ = 0;
}

/// Advice costs a system call, and is wasted where the operating system has the page. So it lapses,
/// until a read is slow enough to have come from a device.
Buffer AdvisedReader::next(BlockNumber block) {
  constexpr double kSlowRead = 20e-6;
  constexpr int kMaxCredit = 1 << 14;
  advise();
  if (credit_ > 0) return read(block);
  instr_time start;
  instr_time time;
  INSTR_TIME_SET_CURRENT(start);
  const Buffer buffer = read(block);
  INSTR_TIME_SET_CURRENT(time);
  INSTR_TIME_SUBTRACT(time, start);
  if (INSTR_TIME_GET_DOUBLE(time) > kSlowRead) {
    credit_ = std::exchange(next_credit_, std::min(4 * next_credit_, kMaxCredit));
  } else {
    // One slow read among many quick ones is chance, and earns little.
    next_credit_ -= next_credit_ / 32;
  }
  return buffer;
}

void AdvisedReader::advise() {
  distance_ = std::min(2 * distance_ + 1, max_distance_);
  for (--lead_; lead_ < distance_; ++lead_) {
    const BlockNumber block = pages_->next();
    if (!BlockNumberIsValid(block)) break;
    const bool is_needed = spacing_.needs_advice(block, std::exchange(last_, block));
    if (credit_ > 0 && lead_ >= 0 && is_needed) PrefetchBuffer(table_, MAIN_FORKNUM, block);
  }
  credit_ = std::max(credit_ - 1, 0);
}

Buffer AdvisedReader::read(BlockNumber block) const {
  if (ring_ == nullptr || BufferFinder::holds(buffers_.guess(block), block)) {
    return buffers_.pin(block);
  }
  return ReadBufferExtended(table_, MAIN_FORKNUM, block, RBM_NORMAL, ring_);
}

}  // namespace zrefine
