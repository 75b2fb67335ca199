#include "executor/heap_prefetcher.h"

namespace zrefine {
namespace {

// How many rows each step runs ahead of the next.
constexpr int kStride = 16;

}  // namespace

void HeapPrefetcher::run_ahead(int from, int to) {
  const int stride = std::max(kStride, to - from);
  const auto run = [&](int step, int end, auto&& load) {
    end = std::min(end, count_);
    for (int i = std::max(steps_done_[step], from); i < end; ++i) load(tids_[i]);
    steps_done_[step] = std::max(steps_done_[step], end);
  };
  const auto run_by_page = [&](int step, auto&& load) {
    BlockNumber last = InvalidBlockNumber;
    run(step, to + (kSteps - step) * stride, [&](Tid tid) {
      if (std::exchange(last, block_of(tid)) != block_of(tid)) load(tid);
    });
  };
  run_by_page(kGuesses, [&](Tid tid) { prefetch(&buffers_.guess(block_of(tid))); });
  run_by_page(kDescriptors, [&](Tid tid) { load_descriptor(tid); });
  run(kHeaders, to + 2 * stride, [&](Tid tid) { load_header(tid); });
  run(kRows, std::max(to, from + kStride), [&](Tid tid) { load_row(tid); });
  rows_due_ = std::min(to + stride, count_);
}

inline void HeapPrefetcher::load_descriptor(Tid tid) const {
  const Buffer buffer = buffers_.guess(block_of(tid));
  if (buffer != InvalidBuffer) prefetch<true>(GetBufferDescriptor(buffer - 1));
}

inline void HeapPrefetcher::load_header(Tid tid) {
  const BlockNumber block = block_of(tid);
  Buffer& buffer = buffers_.guess(block);
  if (!BufferFinder::holds(buffer, block)) {
    const BlockNumber before = std::exchange(last_sought_, block);
    buffer = before != block ? buffers_.seek(block, before) : InvalidBuffer;
    if (buffer == InvalidBuffer) return;
    load_descriptor(tid);
  }
  auto* header = reinterpret_cast<PageHeader>(BufferGetBlock(buffer));
  prefetch(header);
  prefetch(&header->pd_linp[offset_of(tid) - 1]);
}

}  // namespace zrefine
