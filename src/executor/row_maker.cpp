#include "executor/row_maker.h"

#include "executor/memory_limits.h"

namespace zrefine {
namespace {

// The first batch is the first leaf with a match, so that LIMIT pays for little more than it takes.
constexpr int kBatchGrowth = 8;
// Where batches are not sorted, they need only be long enough for prefetching.
constexpr int kUnsortedBatch = 256;
// A process that gathered much of a parallel scan in one batch would leave the others idle.
constexpr int kBatchesPerProcess = 4;

}  // namespace

RowMaker::RowMaker(const ScanPlan& plan, const KeySpec* key, Relation table, Relation index,
                   Snapshot snapshot, ScanCounters& counters)
    : counters_(counters),
      batch_(table, index, max_batch(!plan.order.empty())),
      heap_rows_(table, snapshot, batch_, counters) {
  if (plan.settings.index_only) {
    index_rows_ = make<IndexRows>(plan, key, table, index, snapshot, counters);
  }
}

void RowMaker::start(RowOrder order, std::optional<double> parallel_share) {
  Assert(batch_.size() == 0);
  order_ = order;
  parallel_share_ = parallel_share;
  batch_goal_ = 1;
}

void RowMaker::take(LeafEntries& entries, HeapSkipping skipping) {
  const bool index_only = skipping != HeapSkipping::kNone;
  Assert(fetching_ == 0 && (index_rows_ != nullptr || !index_only));
  if (entries.count == 0) return;
  if (index_only) index_rows_->take(entries, batch_.size(), skipping == HeapSkipping::kSure);
  batch_.add(entries);
}

void RowMaker::after_leaf() {
  if (batch_.size() == 0) return;
  const bool holds_up_rows =
      order_ != RowOrder::kAny && index_rows_ != nullptr && !index_rows_->empty();
  if (holds_up_rows || batch_.size() >= batch_goal_ || batch_.full()) start_batch();
}

bool RowMaker::after_last_leaf() {
  if (batch_.size() == 0) return false;
  start_batch();
  return true;
}

void RowMaker::next_beside_index_rows(TupleTableSlot* slot) {
  if (order_ != RowOrder::kAny) {
    if (next_heap_row(slot, index_rows_->tids_before())) return;
    if (order_ == RowOrder::kOneByOne) index_rows_->lock_next();
  }
  is_sure_ = index_rows_->next(slot);
}

void RowMaker::start_batch() {
  fetching_ = batch_.size();
  if (order_ == RowOrder::kAny) {
    batch_.sort_by_block();
    batch_goal_ = int64{fetching_} * kBatchGrowth;
  } else if (order_ == RowOrder::kEntries) {
    batch_goal_ = kUnsortedBatch;
  }
  if (parallel_share_) {
    const double rows = std::max(*parallel_share_, static_cast<double>(counters_.heap_fetches));
    batch_goal_ =
        static_cast<int64>(std::min(static_cast<double>(batch_goal_), rows / kBatchesPerProcess));
  }
  heap_rows_.start(order_ == RowOrder::kOneByOne);
}

void RowMaker::finish_batch() {
  fetching_ = 0;
  heap_rows_.stop();
  batch_.finish();
}

void RowMaker::stop() {
  if (batch_.size() > 0) finish_batch();
  batch_.shrink();
  if (index_rows_ != nullptr) index_rows_->reset();
}

}  // namespace zrefine
