#include "executor/read_ahead.h"

extern "C" {
#include "miscadmin.h"
}

namespace zrefine {
namespace {

bool outnumber_buffers(UpcomingPages pages) {
  for (int count = 0; count <= NBuffers; ++count) {
    CHECK_FOR_INTERRUPTS();
    if (!BlockNumberIsValid(pages.next())) return false;
  }
  return true;
}

}  // namespace

Buffer ReadAhead::pin(const Tid* tid) {
  if (!has_missed_) {
    const int64 reads = pages_read_so_far();
    const Buffer buffer = buffers_.pin(block_of(*tid));
    has_missed_ = pages_read_so_far() != reads;
    return buffer;
  }
  if (!is_running_) {
    pages_ = pages_.from(tid);
    MemoryContext caller = MemoryContextSwitchTo(memory_);
    if (buffers_.is_shared() && outnumber_buffers(pages_)) ring_ = GetAccessStrategy(BAS_BULKREAD);
    reader_.begin(pages_, ring_);
    MemoryContextSwitchTo(caller);
    is_running_ = true;
  }
  return reader_.next(block_of(*tid));
}

void ReadAhead::stop() {
  has_missed_ = false;
  if (!std::exchange(is_running_, false)) return;
  reader_.end();
  FreeAccessStrategy(std::exchange(ring_, nullptr));
}

}  // namespace zrefine
