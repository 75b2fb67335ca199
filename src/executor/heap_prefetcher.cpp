#include "executor/heap_prefetcher.h"

#include "pg/versions.h"

extern "C" {
#include "utils/rel.h"
#include "utils/spccache.h"
}

namespace zrefine {
namespace {

// How many rows each step runs ahead of the next.
constexpr int kStride = 16;

}  // namespace

HeapPrefetcher::HeapPrefetcher(Relation table)
    : table_(table),
      buffers_(table),
      may_start_reads_(get_tablespace_io_concurrency(table->rd_rel->reltablespace) > 0) {}

void HeapPrefetcher::run_ahead(const Tid* tids, int position, int count) {
  if (!buffers_.is_shared()) return;
  const auto run = [&](int step, auto&& load) {
    const int end = std::min(count, position + (4 - step) * kStride);
    for (int i = std::max(steps_done_[step], position); i < end; ++i) load(tids[i]);
    steps_done_[step] = end;
  };
  run(0, [&](Tid tid) { prefetch(&buffers_.guess(block_of(tid))); });
  run(1, [&](Tid tid) { load_descriptor(tid); });
  run(2, [&](Tid tid) { load_header(tid); });
  run(3, [&](Tid tid) { load_row(tid); });
}

void HeapPrefetcher::load_descriptor(Tid tid) const {
  const Buffer buffer = buffers_.guess(block_of(tid));
  if (buffer != InvalidBuffer) prefetch<true>(GetBufferDescriptor(buffer - 1));
}

void HeapPrefetcher::load_header(Tid tid) {
  const BlockNumber block = block_of(tid);
  Buffer& buffer = buffers_.guess(block);
  if (!BufferFinder::holds(buffer, block)) {
    // This finds the buffer, or else starts a read. The kernel sees a run of blocks by itself, and
    // advice would only disturb its read-ahead.
    const bool wanted = may_start_reads_ && block != last_sought_ && block != last_sought_ + 1;
    last_sought_ = block;
    buffer = wanted ? PrefetchBuffer(table_, MAIN_FORKNUM, block).recent_buffer : InvalidBuffer;
    if (buffer == InvalidBuffer) return;
    load_descriptor(tid);
  }
  auto* header = reinterpret_cast<PageHeader>(BufferGetBlock(buffer));
  prefetch(header);
  prefetch(&header->pd_linp[offset_of(tid) - 1]);
}

void HeapPrefetcher::load_row(Tid tid) const {
  const Buffer buffer = buffers_.guess(block_of(tid));
  if (buffer == InvalidBuffer || offset_of(tid) > MaxHeapTuplesPerPage) return;
  auto* header = reinterpret_cast<PageHeader>(BufferGetBlock(buffer));
  const char* row = reinterpret_cast<char*>(header) + header->pd_linp[offset_of(tid) - 1].lp_off;
  prefetch(row);
  prefetch(row + kCacheLine - 1);
}

}  // namespace zrefine
