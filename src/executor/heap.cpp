#include "executor/heap.h"

#include "executor/budget.h"
#include "pg/versions.h"

extern "C" {
#include "access/heapam.h"
#include "pgstat.h"
#include "utils/rel.h"
}

namespace zrefine {
namespace {

// In a smaller batch, so few TIDs share a page that sorting does not pay.
constexpr int kMinSorted = 512;

}  // namespace

HeapFetcher::HeapFetcher(Relation table, Snapshot snapshot, ScanCounters& counters)
    : table_(table),
      snapshot_(snapshot),
      counters_(counters),
      memory_(CurrentMemoryContext),
      finder_(table) {
  tuple_.t_tableOid = RelationGetRelid(table);
}

Tid* HeapFetcher::extend(int count) {
  const int needed = pending_ + count;
  if (needed > capacity_) {
    // The spare array goes first, so that the old and the new TIDs fit the budget together.
    if (spare_ != nullptr) pfree(std::exchange(spare_, nullptr));
    capacity_ = std::max(needed, std::min(std::max(4 * capacity_, 128), max_batch()));
    const size_t size = capacity_ * sizeof(Tid);
    tids_ = static_cast<Tid*>(tids_ == nullptr ? MemoryContextAlloc(memory_, size)
                                               : repalloc(tids_, size));
  }
  return tids_ + std::exchange(pending_, needed);
}

void HeapFetcher::start_batch(bool reorder) {
  count_ = std::exchange(pending_, 0);
  position_ = 0;
  finder_.restart();
  if (!reorder || count_ < kMinSorted) return;
  if (spare_ == nullptr) {
    spare_ = static_cast<Tid*>(MemoryContextAlloc(memory_, capacity_ * sizeof(Tid)));
  }
  if (sort_by_block(tids_, spare_, count_) != tids_) std::swap(tids_, spare_);
}

bool HeapFetcher::next(TupleTableSlot* slot) {
  while (next_row_ == row_count_) {
    // The slot's own pin would keep the next page from being pruned, were it the same one.
    if (BufferIsValid(buffer_)) ExecClearTuple(slot);
    unpin();
    if (position_ == count_) return false;
    read_page();
  }
  const Row& row = rows_[next_row_++];
  tuple_.t_data = row.data;
  tuple_.t_len = row.length;
  tuple_.t_self.ip_posid = row.offset;
  ExecStoreBufferHeapTuple(&tuple_, slot, buffer_);
  pgstat_count_heap_fetch(table_);
  return true;
}

void HeapFetcher::read_page() {
  CHECK_FOR_INTERRUPTS();
  finder_.run_ahead(tids_, position_, count_);
  const BlockNumber block = block_of(tids_[position_]);
  buffer_ = finder_.pin(block);
  heap_page_prune_opt(table_, buffer_);
  ItemPointerSetBlockNumber(&tuple_.t_self, block);

  row_count_ = next_row_ = 0;
  LockBuffer(buffer_, BUFFER_LOCK_SHARE);
  check_snapshot_age(snapshot_, table_, BufferGetPage(buffer_));
  // A reused TID can be in a batch twice, so the page's size alone does not bound this loop.
  const int end = std::min<int>(count_, position_ + rows_.size());
  for (; position_ < end && block_of(tids_[position_]) == block; ++position_) {
    ++counters_.heap_fetches;
    // This follows the HOT chain, and takes the row's predicate lock.
    ItemPointerData tid = unpack_tid(tids_[position_]);
    HeapTupleData version;
    if (heap_hot_search_buffer(&tid, table_, buffer_, snapshot_, &version, nullptr, true)) {
      rows_[row_count_++] = {version.t_data, static_cast<uint16>(version.t_len), tid.ip_posid};
    }
  }
  LockBuffer(buffer_, BUFFER_LOCK_UNLOCK);
}

void HeapFetcher::shrink() {
  if (capacity_ <= kMinSorted) return;
  pfree(std::exchange(tids_, nullptr));
  if (spare_ != nullptr) pfree(std::exchange(spare_, nullptr));
  capacity_ = 0;
}

void HeapFetcher::unpin() {
  if (BufferIsValid(buffer_)) ReleaseBuffer(std::exchange(buffer_, InvalidBuffer));
}

void HeapFetcher::reset() {
  pending_ = count_ = position_ = row_count_ = next_row_ = 0;
  unpin();
}

}  // namespace zrefine
