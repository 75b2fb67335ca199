// Finds a relation's pages in shared buffers without waiting for the buffer table.
//
// That table cannot be prefetched, so each process remembers where it last found each block. That,
// and everything read from a buffer that is not pinned, is a guess that only steers prefetching.
// pin() alone is relied on, and the server checks its guess under the buffer's lock.
#pragma once

#include "pg/server.h"

extern "C" {
#include "executor/instrument.h"
#include "storage/buf_internals.h"
#include "storage/bufmgr.h"
#include "utils/relcache.h"
}

namespace zrefine {

/// By this process, from outside the server's buffers.
inline int64 pages_read_so_far() {
  return pgBufferUsage.shared_blks_read + pgBufferUsage.local_blks_read;
}

class BufferFinder {
 public:
  explicit BufferFinder(Relation relation);

  /// False for a temporary relation, for which only pin() may be called.
  bool is_shared() const { return is_shared_; }

  Buffer& guess(BlockNumber block) const { return guesses[(offset_ + block) % kGuesses]; }
  static bool holds(Buffer buffer, BlockNumber block) {
    return buffer != InvalidBuffer && GetBufferDescriptor(buffer - 1)->tag.blockNum == block;
  }

  /// Invalid if the page is not there. `before` is the block that was last sought.
  Buffer seek(BlockNumber block, BlockNumber before) const;

  Buffer pin(BlockNumber block) const;

 private:
  Buffer look_up(BlockNumber block) const;

  // Direct-mapped, and shared by all relations. It takes 1 MB of address space, of which the
  // process gets only the pages that it touches, and has no collisions within 2 GB of one relation.
  static constexpr uint32 kGuesses = 1 << 18;
  static std::array<Buffer, kGuesses> guesses;

  Relation relation_;
  bool is_shared_;
  uint32 offset_;
};

}  // namespace zrefine
