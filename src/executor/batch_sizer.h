// Decides when the TIDs that have been gathered are fetched as a batch, or go into a sweep.
//
// The first batches are small, for the sake of a query that stops early.
#pragma once

#include "btree/leaf_entries.h"
#include "executor/plan.h"

namespace zrefine {

/// How closely the rows follow the entries.
enum class RowOrder {
  /// Large batches are sorted by page, and index-only rows overtake them.
  kAny,
  /// The rows come in the entries' order, whatever the visibility map says.
  kEntries,
  /// The same, and no leaf or row is read before it is needed, since reading it locks it.
  kOneByOne,
};

class BatchSizer {
 public:
  /// With so many TIDs for each of the table's pages, batches would come back to many pages.
  static constexpr double kDenseTids = 0.5;

  BatchSizer(const ScanPlan& plan, Relation table) : plan_(plan), table_(table) {}

  /// Starts a pass. One of several processes passes the rows that it is expected to return.
  void start(RowOrder order, std::optional<double> parallel_share);

  /// What a sweep may be opened with.
  enum class Sweep { kNone, kExact, kAnyMap };
  /// Whether to try a sweep with the `waiting` TIDs. After a yes, the next comes with a full batch.
  Sweep consider_sweep(int waiting, bool is_full) {
    const bool is_due = sweep_goal_ != kNever && (waiting >= sweep_goal_ || is_full);
    return is_due ? weigh_sweep(waiting, is_full) : Sweep::kNone;
  }

  /// How many of the `waiting` TIDs to fetch now, which may be none. The last are `entries`.
  int count_due(int waiting, const LeafEntries& entries) const;
  /// Call as each batch starts.
  void note_batch(int count);

 private:
  static constexpr int64 kNever = PG_INT64_MAX;

  Sweep weigh_sweep(int waiting, bool is_full);

  const ScanPlan& plan_;
  Relation table_;
  RowOrder order_ = RowOrder::kAny;
  std::optional<double> parallel_share_;
  /// A batch starts once it has this many TIDs.
  int64 batch_goal_ = 0;
  /// Or it becomes a sweep at this many.
  int64 sweep_goal_ = 0;
  /// The TIDs of this pass's batches so far.
  int64 batched_ = 0;
};

}  // namespace zrefine
