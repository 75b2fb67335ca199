#include "executor/scan.h"

#include "executor/budget.h"

extern "C" {
#include "executor/executor.h"
#include "utils/rel.h"
}

namespace zrefine {
namespace {

// The first batch is the first leaf with a match, so that LIMIT pays for little more than it takes.
constexpr int kBatchGrowth = 8;
// Where batches are not sorted, they need only be long enough for prefetching.
constexpr int kUnsortedBatch = 256;
// A process that gathered much of a parallel scan in one batch would leave the others idle.
constexpr int kBatchesPerProcess = 4;

}  // namespace

Scan::Scan(const ScanPlan& plan, ScanState* node, Relation index, ExprState* recheck,
           bool repeatable)
    : plan_(plan),
      node_(node),
      recheck_(recheck),
      repeatable_(repeatable),
      operands_(plan.operands, &node->ps),
      bounds_(plan, operands_, index->rd_rel->reltuples),
      leaves_(index, node->ps.state->es_snapshot, plan.prefix, counters_),
      heap_(node->ss_currentRelation, node->ps.state->es_snapshot, counters_) {
  if (plan.settings.index_only && !repeatable) {
    index_rows_ =
        make<IndexRows>(plan, node->ss_currentRelation, index, node->ps.state->es_snapshot);
  }
  if (RangeCheck::serves(plan)) range_check_ = make<RangeCheck>();
}

bool Scan::next() {
  if (!started_) start();
  TupleTableSlot* slot = node_->ss_ScanTupleSlot;
  while (next_candidate(slot)) {
    if (!rechecking_) return true;
    if (range_check_ != nullptr ? range_check_->passes(slot) : recheck(slot)) return true;
    ++counters_.removed_by_recheck;
  }
  return false;
}

bool Scan::recheck(TupleTableSlot* slot) {
  node_->ps.ps_ExprContext->ecxt_scantuple = slot;
  return ExecQualAndReset(recheck_, node_->ps.ps_ExprContext);
}

void Scan::reset() {
  started_ = false;
  heap_.reset();
  if (index_rows_ != nullptr) index_rows_->reset();
}

void Scan::start() {
  ResetExprContext(operands_.context());
  MemoryContext caller = MemoryContextSwitchTo(operands_.context()->ecxt_per_tuple_memory);
  const BoundsBuilder::Result bounds = bounds_.build();
  leaves_.start(operands_, bounds.keys, plan_.settings.null_keys, shared_);
  if (range_check_ != nullptr) range_check_->start(plan_, operands_);
  MemoryContextSwitchTo(caller);

  const bool lossy = plan_.settings.kind == KeyKind::kScaled;
  rechecking_ = lossy || bounds.coarsened;
  // An exact key's plan expects no recheck, so the index may lack the columns for one.
  skipping_heap_ = index_rows_ != nullptr && (lossy || !bounds.coarsened);
  batch_goal_ = 1;
  started_ = true;
}

bool Scan::next_candidate(TupleTableSlot* slot) {
  for (;;) {
    if (skipping_heap_ && index_rows_->next(slot)) return true;
    if (heap_.next(slot)) return true;
    // The slot may point into the copy of a leaf that is about to be overwritten.
    ExecClearTuple(slot);
    if (!read_leaf()) {
      if (heap_.pending() == 0) {
        heap_.shrink();
        return false;
      }
      start_batch();
    } else if (heap_.pending() >= batch_goal_) {
      start_batch();
    }
  }
}

bool Scan::read_leaf() {
  if (!leaves_.read()) return false;
  if (leaves_.in_null_keys() && leaves_.size() > 0) {
    // A NULL key tells nothing of the row. The change lasts for the pass, so other rows in the
    // batch, and those of later prefixes, pass a recheck that they did not need.
    rechecking_ = true;
    skipping_heap_ = false;
  }
  if (skipping_heap_) {
    index_rows_->take(leaves_, heap_);
  } else {
    Tid* tid = heap_.extend(leaves_.size());
    for (const Match& match : leaves_) *tid++ = pack_tid(match.tid);
  }
  leaves_.release();
  return true;
}

void Scan::start_batch() {
  int64 goal = int64{heap_.pending()} * kBatchGrowth;
  if (repeatable_) goal = kUnsortedBatch;
  if (shared_ != nullptr) {
    const double share = node_->ps.plan->plan_rows / kBatchesPerProcess;
    const double so_far = static_cast<double>(counters_.heap_fetches) / kBatchesPerProcess;
    goal = static_cast<int64>(std::min<double>(goal, std::max({share, so_far, 1.0})));
  }
  // The last leaf of a batch may overshoot the goal.
  batch_goal_ = std::clamp<int64>(goal, 1, std::max(max_batch() - LeafReader::kMaxMatches, 1));
  heap_.start_batch(!repeatable_);
}

}  // namespace zrefine
