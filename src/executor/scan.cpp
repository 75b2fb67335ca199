#include "executor/scan.h"

#include "executor/nearest_source.h"
#include "executor/ordered_source.h"

extern "C" {
#include "access/xact.h"
#include "executor/executor.h"
#include "jit/jit.h"
#include "storage/predicate.h"
#include "utils/memutils.h"
#include "utils/rel.h"
}

namespace zrefine {
namespace {

// Rechecking so many rows takes about as long as working out which keys need no recheck.
constexpr int kFewEntries = 32;

bool passes(ScanState* node, ExprState* test, TupleTableSlot* slot) {
  node->ps.ps_ExprContext->ecxt_scantuple = slot;
  return ExecQualAndReset(test, node->ps.ps_ExprContext);
}

}  // namespace

bool ScanSetup::recheck(TupleTableSlot* slot) const { return passes(node, conditions, slot); }

bool ScanSetup::passes_filter(TupleTableSlot* slot) const {
  if (filter == nullptr || passes(node, filter, slot)) return true;
  InstrCountFiltered1(node, 1);
  return false;
}

Scan* Scan::create(ScanSetup& setup, bool kept) {
  EState* estate = setup.node->ps.state;
  // Small blocks cost calls to malloc, which show in a short query. Large ones stay, in every
  // partition, after the arrays in them are freed.
  MemoryContext caller = MemoryContextSwitchTo(
      kept ? AllocSetContextCreateInternal(estate->es_query_cxt, "ZScan", ALLOCSET_SMALL_SIZES)
           : AllocSetContextCreateInternal(estate->es_query_cxt, "ZScan", ALLOCSET_DEFAULT_SIZES));
  // The query's other expressions have been emitted, so the operands of each partition's scan would
  // be a module of their own, which takes milliseconds.
  const int jit_flags = std::exchange(estate->es_jit_flags, PGJIT_NONE);
  auto* scan = make<Scan>(setup);
  estate->es_jit_flags = jit_flags;
  MemoryContextSwitchTo(caller);
  return scan;
}

void Scan::destroy() {
  stop();
  FreeExprContext(operands_.context(), true);
  MemoryContextDelete(memory_);
}

Scan::Scan(ScanSetup& setup)
    : setup_(setup),
      slot_(setup.node->ss_ScanTupleSlot),
      operands_(setup.plan.operands, &setup.node->ps),
      bounds_(setup.plan, operands_, setup.index->rd_rel->reltuples),
      source_(setup.index, setup.node->ps.state->es_snapshot, setup.plan.prefix, setup.counters),
      rows_(setup.plan, bounds_.key(), setup.node->ss_currentRelation, setup.index,
            setup.node->ps.state, setup.counters) {
  const ScanPlan& plan = setup.plan;
  if (plan.order.empty()) return;
  ChunkSource* chunks = nullptr;
  if (plan.order[0].score.count > 0) {
    chunks = make<NearestSource>(plan, *bounds_.key(), operands_, setup.index, source_);
  } else {
    chunks = make<OrderedSource>(plan, *bounds_.key(), source_);
  }
  order_ = make<Order>(
      Order{*chunks, RowSorter(plan, operands_, setup.node),
            plan.settings.null_keys ? make<RowSorter>(plan, operands_, setup.node) : nullptr});
}

RowOrder Scan::row_order() const {
  const ScanState* node = setup_.node;
  // Not so for a temporary table, or in a read-only transaction whose snapshot is known to be safe.
  const bool reads_lock =
      IsolationIsSerializable() &&
      CheckForSerializableConflictOutNeeded(node->ss_currentRelation, node->ps.state->es_snapshot);
  if (reads_lock) return RowOrder::kOneByOne;
  const bool keeps_ties = order_ != nullptr && !order_->chunks.is_bulky();
  return setup_.in_index_order || keeps_ties ? RowOrder::kEntries : RowOrder::kAny;
}

bool Scan::next() {
  if (!started_) start();
  return order_ != nullptr ? next_in_order() : next_match();
}

bool Scan::next_match() {
  do {
    while (rows_.next(slot_)) {
      if (rows_.is_sure() || passes_recheck()) return true;
      ++setup_.counters.removed_by_recheck;
    }
  } while (feed_rows());
  if (rows_.sweep().has_many_dead() && setup_.claims == nullptr) flag_swept_dead();
  rows_.stop();
  return false;
}

/// The predicate comes first, as a condition may raise an error on a row that the index leaves out.
bool Scan::passes_recheck() const {
  return (!rows_.is_lossy() || passes(setup_.node, setup_.predicate, slot_)) &&
         setup_.recheck(slot_);
}

/// A sweep does not know which leaf an entry came from, so the leaves are read again.
pg_noinline void Scan::flag_swept_dead() {
  source_.rewind();
  for (LeafEntries entries; source_.read(entries); entries.count = 0) {
    source_.release();
    rows_.sweep().flag_dead(entries);
  }
}

bool Scan::next_in_order() {
  auto& [chunks, rows, strays, reads_chunk] = *order_;
  if (!reads_chunk && strays != nullptr) {
    source_.restart(KeySet(), true);
    sort_matches(*strays);
  }
  reads_chunk = true;
  while (!rows.has_row() && chunks.next_chunk()) sort_matches(rows);

  const bool takes_stray =
      strays != nullptr && strays->has_row() && (!rows.has_row() || strays->precedes(rows));
  RowSorter& first = takes_stray ? *strays : rows;
  if (!first.has_row()) {
    ExecClearTuple(slot_);
    return false;
  }
  first.take();
  return true;
}

void Scan::sort_matches(RowSorter& sorter) {
  sorter.clear();
  rows_.start(row_order());
  while (next_match()) {
    if (setup_.passes_filter(slot_)) sorter.add(order_->reads_chunk ? &order_->chunks : nullptr);
  }
  sorter.sort();
}

void Scan::rewind() {
  Assert(started_);
  stop_rows();
  if (order_ != nullptr) {
    order_->chunks.rewind();
  } else {
    source_.rewind();
  }
  start_rows();
}

void Scan::stop() {
  if (!std::exchange(started_, false)) return;
  stop_rows();
  ResetExprContext(operands_.context());
}

void Scan::stop_rows() {
  // The slot may point into memory that is about to be freed.
  ExecClearTuple(slot_);
  rows_.stop();
  if (order_ == nullptr) return;
  order_->chunks.stop();
  order_->rows.clear();
  if (order_->strays != nullptr) order_->strays->clear();
  order_->reads_chunk = false;
}

void Scan::start() {
  MemoryContext caller = MemoryContextSwitchTo(operands_.context()->ecxt_per_tuple_memory);
  const BoundsBuilder::Result bounds = bounds_.build();
  exact_ = bounds.exact;
  start_rows();
  source_.start(operands_, bounds.keys, setup_.plan.settings.null_keys, setup_.claims);
  if (exact_) source_.trust_all_keys();
  if (order_ != nullptr) {
    order_->chunks.start(bounds.keys);
    order_->rows.start();
    if (order_->strays != nullptr) order_->strays->start();
  }
  MemoryContextSwitchTo(caller);
  const ScanPlan::Settings& settings = setup_.plan.settings;
  until_sure_keys_ = std::nullopt;
  if (is_lossy(settings.kind) && !exact_) {
    until_sure_keys_ = settings.index_only && !settings.rechecks_in_index ? 0 : kFewEntries;
  }
  started_ = true;
}

void Scan::start_rows() {
  const ScanPlan::Settings& settings = setup_.plan.settings;
  skipping_ = !settings.index_only                     ? HeapSkipping::kNone
              : !exact_ && !settings.rechecks_in_index ? HeapSkipping::kSure
                                                       : HeapSkipping::kAll;
  std::optional<double> parallel_share;
  if (setup_.claims != nullptr) parallel_share = setup_.node->ps.plan->plan_rows;
  rows_.start(row_order(), parallel_share, setup_.shared_sweep);
}

void Scan::find_sure_keys() {
  MemoryContext caller = MemoryContextSwitchTo(operands_.context()->ecxt_per_tuple_memory);
  source_.set_sure_keys(bounds_.build_sure());
  MemoryContextSwitchTo(caller);
  until_sure_keys_ = std::nullopt;
}

/// Hands the next leaf's entries over. False when all have been, and have been made into rows.
/// Inlined, its large frame would be set up for every row.
pg_noinline bool Scan::feed_rows() {
  if (until_sure_keys_ && *until_sure_keys_ <= 0) find_sure_keys();
  LeafEntries entries;
  const bool is_chunk = order_ != nullptr && order_->reads_chunk;
  if (!(is_chunk ? order_->chunks.read(entries) : source_.read(entries))) {
    return rows_.after_last_leaf();
  }
  if (until_sure_keys_) *until_sure_keys_ -= entries.count;
  // A NULL key tells nothing of the row. The change lasts for the pass, so the rows of later
  // prefixes come from the heap too.
  if (entries.null_keys && entries.count > 0) skipping_ = HeapSkipping::kNone;
  rows_.take(entries, skipping_, is_chunk ? nullptr : &source_.leaf());
  return true;
}

}  // namespace zrefine
