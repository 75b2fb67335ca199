#include "pg/buffer_finder.h"

#include "pg/versions.h"

extern "C" {
#include "common/hashfn.h"
#include "pgstat.h"
}

namespace zrefine {

std::array<Buffer, BufferFinder::kGuesses> BufferFinder::guesses;

BufferFinder::BufferFinder(Relation relation)
    : relation_(relation),
      is_shared_(!RelationUsesLocalBuffers(relation)),
      offset_(murmurhash32(RelationGetRelid(relation))) {}

/// Pages that were loaded in order often lie in order. That spares the buffer table to a process
/// that remembers nothing yet, as each parallel worker does.
Buffer BufferFinder::seek(BlockNumber block, BlockNumber before) const {
  constexpr BlockNumber kNear = 16;
  if (const BlockNumber gap = block - before; gap <= kNear && guess(before) != InvalidBuffer) {
    const Buffer buffer = guess(before) + static_cast<int>(gap);
    if (buffer <= NBuffers && holds(buffer, block)) return buffer;
  }
  return look_up(block);
}

Buffer BufferFinder::look_up(BlockNumber block) const {
  BufferTag tag = tag_of(relation_, block);
  const uint32 hash = BufTableHashCode(&tag);
  LWLock* lock = BufMappingPartitionLock(hash);
  LWLockAcquire(lock, LW_SHARED);
  const int found = BufTableLookup(&tag, hash);
  LWLockRelease(lock);
  return found >= 0 ? found + 1 : InvalidBuffer;
}

/// ReadRecentBuffer does not count as a use of the buffer, so it serves only where the count of
/// uses can rise no further. A page then stays in the cache exactly as long as for an index scan.
Buffer BufferFinder::pin(BlockNumber block) const {
  if (!is_shared_) return ReadBuffer(relation_, block);
  Buffer& buffer = guess(block);
  if (buffer != InvalidBuffer &&
      BUF_STATE_GET_USAGECOUNT(pg_atomic_read_u32(&GetBufferDescriptor(buffer - 1)->state)) >=
          BM_MAX_USAGE_COUNT &&
      ReadRecentBuffer(storage_of(relation_), MAIN_FORKNUM, block, buffer)) {
    pgstat_count_buffer_read(relation_);
    pgstat_count_buffer_hit(relation_);
    count_hit_for_io_view();
    return buffer;
  }
  buffer = ReadBuffer(relation_, block);
  return buffer;
}

}  // namespace zrefine
