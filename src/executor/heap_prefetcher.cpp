#include "executor/heap_prefetcher.h"

#include "pg/versions.h"

extern "C" {
#include "common/hashfn.h"
#include "pgstat.h"
#include "storage/buf_internals.h"
#include "utils/rel.h"
#include "utils/spccache.h"
}

namespace zrefine {
namespace {

// Direct-mapped, and shared by all tables. It takes 1 MB of address space, of which the process
// gets only the pages that it touches, and has no collisions within 2 GB of one table.
constexpr uint32 kGuesses = 1 << 18;
std::array<Buffer, kGuesses> guesses;

// How many rows each step runs ahead of the next.
constexpr int kStride = 16;

// ReadRecentBuffer does not count as a use of the buffer. Below this count we take the usual way,
// which does, so that pages in steady use are not evicted.
constexpr uint32 kSafeUsageCount = 2;

}  // namespace

HeapPrefetcher::HeapPrefetcher(Relation table)
    : table_(table),
      shared_(!RelationUsesLocalBuffers(table)),
      may_start_reads_(get_tablespace_io_concurrency(table->rd_rel->reltablespace) > 0),
      guess_offset_(murmurhash32(RelationGetRelid(table))) {}

void HeapPrefetcher::run_ahead(const Tid* tids, int position, int count) {
  if (!shared_) return;
  const auto run = [&](int step, auto&& load) {
    const int end = std::min(count, position + (4 - step) * kStride);
    for (int i = std::max(steps_done_[step], position); i < end; ++i) load(tids[i]);
    steps_done_[step] = end;
  };
  run(0, [&](Tid tid) { __builtin_prefetch(&guess(block_of(tid))); });
  run(1, [&](Tid tid) { load_descriptor(tid); });
  run(2, [&](Tid tid) { load_header(tid); });
  run(3, [&](Tid tid) { load_row(tid); });
}

Buffer HeapPrefetcher::pin(BlockNumber block) {
  if (!shared_) return ReadBuffer(table_, block);
  Buffer& buffer = guess(block);
  if (buffer != InvalidBuffer &&
      BUF_STATE_GET_USAGECOUNT(pg_atomic_read_u32(&GetBufferDescriptor(buffer - 1)->state)) >=
          kSafeUsageCount &&
      ReadRecentBuffer(storage_of(table_), MAIN_FORKNUM, block, buffer)) {
    pgstat_count_buffer_read(table_);
    pgstat_count_buffer_hit(table_);
    return buffer;
  }
  buffer = ReadBuffer(table_, block);
  return buffer;
}

Buffer& HeapPrefetcher::guess(BlockNumber block) const {
  return guesses[(guess_offset_ + block) % kGuesses];
}

bool HeapPrefetcher::holds(Buffer buffer, BlockNumber block) const {
  return buffer != InvalidBuffer && GetBufferDescriptor(buffer - 1)->tag.blockNum == block;
}

void HeapPrefetcher::load_descriptor(Tid tid) const {
  const Buffer buffer = guess(block_of(tid));
  if (buffer != InvalidBuffer) __builtin_prefetch(GetBufferDescriptor(buffer - 1), 1);
}

void HeapPrefetcher::load_header(Tid tid) {
  const BlockNumber block = block_of(tid);
  Buffer& buffer = guess(block);
  if (!holds(buffer, block)) {
    // This finds the buffer, or else starts a read. The kernel sees a run of blocks by itself, and
    // advice would only disturb its read-ahead.
    const bool wanted = may_start_reads_ && block != last_sought_ && block != last_sought_ + 1;
    last_sought_ = block;
    buffer = wanted ? PrefetchBuffer(table_, MAIN_FORKNUM, block).recent_buffer : InvalidBuffer;
    if (buffer == InvalidBuffer) return;
    load_descriptor(tid);
  }
  auto* header = reinterpret_cast<PageHeader>(BufferGetBlock(buffer));
  __builtin_prefetch(header);
  __builtin_prefetch(&header->pd_linp[offset_of(tid) - 1]);
}

void HeapPrefetcher::load_row(Tid tid) const {
  const Buffer buffer = guess(block_of(tid));
  if (buffer == InvalidBuffer || offset_of(tid) > MaxHeapTuplesPerPage) return;
  auto* header = reinterpret_cast<PageHeader>(BufferGetBlock(buffer));
  const char* row = reinterpret_cast<char*>(header) + header->pd_linp[offset_of(tid) - 1].lp_off;
  __builtin_prefetch(row);
  __builtin_prefetch(row + kCacheLine - 1);
}

}  // namespace zrefine
