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

Buffer BufferFinder::pin(BlockNumber block) const {
  // ReadRecentBuffer does not count as a use of the buffer. Below this count we take the usual way,
  // which does, so that pages in steady use are not evicted.
  constexpr uint32 kSafeUsageCount = 2;
  if (!is_shared_) return ReadBuffer(relation_, block);
  Buffer& buffer = guess(block);
  if (buffer != InvalidBuffer &&
      BUF_STATE_GET_USAGECOUNT(pg_atomic_read_u32(&GetBufferDescriptor(buffer - 1)->state)) >=
          kSafeUsageCount &&
      ReadRecentBuffer(storage_of(relation_), MAIN_FORKNUM, block, buffer)) {
    pgstat_count_buffer_read(relation_);
    pgstat_count_buffer_hit(relation_);
    return buffer;
  }
  buffer = ReadBuffer(relation_, block);
  return buffer;
}

}  // namespace zrefine
