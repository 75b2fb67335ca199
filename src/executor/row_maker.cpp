#include "executor/row_maker.h"

#include "executor/memory_limits.h"

namespace zrefine {

RowMaker::RowMaker(const ScanPlan& plan, const KeySpec* key, Relation table, Relation index,
                   EState* estate, ScanCounters& counters)
    : plan_(plan),
      sizer_(plan, table),
      batch_(table, index, max_batch()),
      sweep_(table, index, estate, counters),
      heap_rows_(table, estate->es_snapshot, counters) {
  if (plan.settings.index_only) {
    index_rows_ = make<IndexRows>(plan, key, table, index, estate->es_snapshot, counters);
  }
}

void RowMaker::start(RowOrder order, std::optional<double> parallel_share, SharedSweep* shared) {
  Assert(batch_.size() == 0 && (shared == nullptr || order == RowOrder::kAny));
  order_ = order;
  sizer_.start(order, parallel_share);
  if (shared != nullptr) {
    sweep_.start_shared(*shared);
  } else if (parallel_share || order != RowOrder::kAny || !plan_.settings.may_be_lossy) {
    sweep_.forbid_loss();
  }
}

void RowMaker::take(LeafEntries& entries, HeapSkipping skipping, LeafCursor* source) {
  Assert(fetching_ == 0);
  if (skipping != HeapSkipping::kNone && entries.count > 0 && !sweep_.needs_all()) {
    index_rows_->take(entries, *source, batch_.size(), skipping == HeapSkipping::kSure);
    if (!index_rows_->empty()) sweep_.forbid_loss();
  } else if (source != nullptr) {
    source->release();
  }
  if (sweep_.is_open()) sweep_.take(entries);
  batch_.add(entries);
  if (batch_.size() == 0) return;

  if (!sweep_.is_open()) consider_sweep();
  const bool holds_up_rows =
      order_ != RowOrder::kAny && index_rows_ != nullptr && !index_rows_->empty();
  if (holds_up_rows || batch_.full()) return start_batch(batch_.size());
  if (const int count = sizer_.count_due(batch_.size(), entries)) start_batch(count);
}

void RowMaker::consider_sweep() {
  using Sweep = BatchSizer::Sweep;
  const Sweep sweep = sizer_.consider_sweep(batch_.size(), batch_.full());
  if (sweep == Sweep::kNone) return;
  if (batch_.full()) batch_.release_spare();
  if (sweep_.open(batch_.tids(), batch_.size(), sweep == Sweep::kAnyMap)) {
    batch_.finish(batch_.size(), 0);
  }
}

bool RowMaker::after_last_leaf() {
  if (batch_.size() > 0) {
    start_batch(batch_.size());
    return true;
  }
  if (!sweep_.is_open()) return false;
  sweep_.close();
  return start_stretch();
}

/// Follows the last row of a batch, or of a piece of a sweep.
bool RowMaker::next_after_array(TupleTableSlot* slot) {
  // The slot may point into the copy of a leaf that is about to be overwritten.
  ExecClearTuple(slot);
  if (!sweep_.is_running()) {
    if (fetching_ > 0) finish_batch(fetching_);
    return false;
  }
  while (continue_sweep()) {
    if (next_heap_row(slot, fetching_)) return true;
  }
  return false;
}

bool RowMaker::start_stretch() {
  heap_rows_.stop();
  const auto pages = sweep_.next_stretch();
  if (pages) heap_rows_.start(*pages, false);
  return pages.has_value();
}

bool RowMaker::continue_sweep() {
  do {
    const ScratchArray<Tid>& tids = sweep_.read(heap_rows_.dead());
    fetching_ = tids.size();
    heap_rows_.take(tids.begin(), fetching_);
  } while (fetching_ == 0 && start_stretch());
  return fetching_ > 0;
}

void RowMaker::next_beside_index_rows(TupleTableSlot* slot) {
  if (order_ != RowOrder::kAny) {
    if (next_heap_row(slot, index_rows_->tids_before())) return;
    if (order_ == RowOrder::kOneByOne) index_rows_->lock_next();
  }
  is_sure_ = index_rows_->next(slot);
}

void RowMaker::start_batch(int count) {
  fetching_ = count;
  sizer_.note_batch(count);
  sweep_.note_returned(batch_.tids(), count);
  // A part of the batch is its first few rows, which sorting would swap for others.
  if (order_ == RowOrder::kAny && count == batch_.size()) batch_.sort_by_block();
  heap_rows_.start({batch_.tids(), batch_.tids() + fetching_}, order_ == RowOrder::kOneByOne);
  heap_rows_.take(batch_.tids(), fetching_);
}

void RowMaker::finish_batch(int done) {
  const int dead = sweep_.is_running() ? 0 : heap_rows_.dead();
  fetching_ = 0;
  heap_rows_.stop();
  batch_.finish(done, dead);
}

void RowMaker::stop() {
  finish_batch(batch_.size());
  sweep_.stop();
  batch_.shrink();
  if (index_rows_ != nullptr) index_rows_->reset();
}

}  // namespace zrefine
