#include "executor/batch_sizer.h"

#include "executor/memory_limits.h"

extern "C" {
#include "storage/bufmgr.h"
}

namespace zrefine {
namespace {

// The first batch is the first leaf with a match, so that LIMIT pays for little more than it takes.
constexpr int kBatchGrowth = 8;
// Where batches are not sorted, they need only be long enough for prefetching.
constexpr int kUnsortedBatch = 256;
// A process that gathered much of a parallel scan in one batch would leave the others idle.
constexpr int kBatchesPerProcess = 4;
// From so many TIDs, in all and for each page of the table, a map is quicker than a sort.
constexpr int kMinSweep = 8192;
constexpr int kMinSweepPerPage = 2;

/// Where the plan takes all rows, its caller may still stop at the first, as SELECT INTO does. So a
/// few come at once, but no more: they are scattered reads of pages that a sweep will read again.
int count_first_rows(const LeafEntries& entries) {
  constexpr int kFew = 32;
  int count = std::min(entries.count, kFew);
  // A posting list can only be flagged dead by one batch.
  while (count < entries.count &&
         entries.items[count].position == entries.items[count - 1].position) {
    ++count;
  }
  return count;
}

}  // namespace

void BatchSizer::start(RowOrder order, std::optional<double> parallel_share) {
  order_ = order;
  parallel_share_ = parallel_share;
  batch_goal_ = 1;
  sweep_goal_ = kNever;
  batched_ = 0;
}

BatchSizer::Sweep BatchSizer::weigh_sweep(int waiting, bool is_full) {
  const int64 pages = RelationGetNumberOfBlocks(table_);
  sweep_goal_ = kMinSweepPerPage * pages;
  if (waiting < sweep_goal_ && !is_full) return Sweep::kNone;
  sweep_goal_ = max_batch();
  // A lossy map has more rows tested, which pays only if batches would come back to the same pages.
  const bool is_dense = plan_.settings.is_dense || batched_ + waiting > kDenseTids * pages;
  return is_full && is_dense ? Sweep::kAnyMap : Sweep::kExact;
}

int BatchSizer::count_due(int waiting, const LeafEntries& entries) const {
  if (waiting < batch_goal_) return 0;
  const bool takes_all =
      order_ == RowOrder::kAny && plan_.settings.early_rows == 0 && plan_.order.empty();
  return takes_all && batched_ == 0 ? count_first_rows(entries) : waiting;
}

void BatchSizer::note_batch(int count) {
  batched_ += count;
  if (order_ == RowOrder::kAny) {
    const int64 early_rows = plan_.settings.early_rows - batched_;
    batch_goal_ = early_rows > 0 ? std::min(early_rows, int64{count} * kBatchGrowth) : kNever;
    if (early_rows <= 0 && plan_.order.empty()) sweep_goal_ = kMinSweep;
  } else if (order_ == RowOrder::kEntries) {
    batch_goal_ = kUnsortedBatch;
  }
  if (parallel_share_) {
    const double rows = std::max(*parallel_share_, static_cast<double>(batched_));
    batch_goal_ =
        static_cast<int64>(std::min(static_cast<double>(batch_goal_), rows / kBatchesPerProcess));
  }
}

}  // namespace zrefine
