#include "executor/row_sorter.h"

#include "executor/memory_limits.h"
#include "executor/refetch.h"

extern "C" {
#include "catalog/pg_operator.h"
#include "catalog/pg_type.h"
#include "executor/executor.h"
#include "nodes/nodeFuncs.h"
}

namespace zrefine {

RowSorter::RowSorter(const ScanPlan& plan, const Operands& operands, ScanState* node)
    : plan_(plan),
      node_(node),
      fixed_(plan, operands),
      values_(allocate<ExprState*>(plan.order.size())) {
  const int keys = plan.order.size();
  TupleDesc type = CreateTemplateTupleDesc(keys + 2);
  for (AttrNumber key = 0; key < keys; ++key) {
    auto* value = nth<Expr>(plan.sort_values, key);
    values_[key] = ExecInitExpr(key == 0 ? fixed_.put_into(value) : value, &node->ps);
    TupleDescInitEntry(type, key + 1, nullptr, exprType(as_node(value)), -1, 0);
  }
  for (const int field : {keys + 1, keys + 2}) {
    TupleDescInitEntry(type, static_cast<AttrNumber>(field), nullptr, INT8OID, -1, 0);
  }
  // Neither holds a pin, so their memory context may simply free them.
  added_ = MakeSingleTupleTableSlot(type, &TTSOpsVirtual);
  next_ = MakeSingleTupleTableSlot(type, &TTSOpsMinimalTuple);
}

void RowSorter::begin() {
  MemoryContext caller = MemoryContextSwitchTo(memory_);
  const int count = plan_.order.size() + 1;
  auto* fields = allocate<AttrNumber>(count);
  Oid* operators = allocate<Oid>(count);
  Oid* collations = allocate<Oid>(count);
  bool* nulls_first = allocate<bool>(count);
  for (int i = 0; i < count; ++i) {
    const SortKey key = i < count - 1 ? plan_.order[i] : SortKey{Int8LessOperator, InvalidOid};
    fields[i] = static_cast<AttrNumber>(i + 1);
    operators[i] = key.op;
    collations[i] = key.collation;
    nulls_first[i] = key.nulls_first;
  }
  rows_ = tuplesort_begin_heap(added_->tts_tupleDescriptor, count, fields, operators, collations,
                               nulls_first, sort_kilobytes(plan_.settings.null_keys), nullptr,
                               TUPLESORT_NONE);
  MemoryContextSwitchTo(caller);
}

void RowSorter::add(const ChunkSource* source) {
  ExprContext* context = node_->ps.ps_ExprContext;
  context->ecxt_scantuple = node_->ss_ScanTupleSlot;
  fixed_.supply(context);
  const int keys = plan_.order.size();
  ExecClearTuple(added_);
  for (int key = 0; key < keys; ++key) {
    added_->tts_values[key] =
        ExecEvalExprSwitchContext(values_[key], context, &added_->tts_isnull[key]);
  }
  const auto first = added_->tts_isnull[0] ? std::nullopt : std::optional(added_->tts_values[0]);
  MemoryContext caller = MemoryContextSwitchTo(context->ecxt_per_tuple_memory);
  const bool belongs = source == nullptr || source->holds(first);
  MemoryContextSwitchTo(caller);
  if (!belongs) return ResetExprContext(context);

  if (rows_ == nullptr) begin();
  added_->tts_values[keys] = Int64GetDatum(count_++);
  added_->tts_values[keys + 1] = address_of(node_->ss_ScanTupleSlot);
  added_->tts_isnull[keys] = added_->tts_isnull[keys + 1] = false;
  tuplesort_puttupleslot(rows_, ExecStoreVirtualTuple(added_));
  ResetExprContext(context);
}

void RowSorter::sort() {
  if (count_ == 0) return;
  tuplesort_performsort(rows_);
  read_next();
}

void RowSorter::read_next() {
  has_row_ = tuplesort_gettupleslot(rows_, true, false, next_, nullptr);
  if (has_row_) slot_getallattrs(next_);
}

bool RowSorter::precedes(const RowSorter& other) const {
  const int keys = plan_.order.size();
  if (comparers_ == nullptr) {
    comparers_ =
        static_cast<SortSupport>(MemoryContextAllocZero(memory_, keys * sizeof *comparers_));
    for (int key = 0; key < keys; ++key) {
      comparers_[key].ssup_cxt = memory_;
      comparers_[key].ssup_collation = plan_.order[key].collation;
      comparers_[key].ssup_nulls_first = plan_.order[key].nulls_first;
      PrepareSortSupportFromOrderingOp(plan_.order[key].op, &comparers_[key]);
    }
  }
  // Comparing may leave copies of values behind.
  MemoryContext caller = MemoryContextSwitchTo(node_->ps.ps_ExprContext->ecxt_per_tuple_memory);
  int sign = 0;
  for (int key = 0; key < keys && sign == 0; ++key) {
    sign = ApplySortComparator(next_->tts_values[key], next_->tts_isnull[key],
                               other.next_->tts_values[key], other.next_->tts_isnull[key],
                               &comparers_[key]);
  }
  MemoryContextSwitchTo(caller);
  return sign < 0;
}

void RowSorter::take() {
  Assert(has_row_);
  refetch(node_, next_->tts_values[plan_.order.size() + 1]);
  read_next();
}

void RowSorter::clear() {
  has_row_ = false;
  if (std::exchange(count_, 0) == 0) return;
  ExecClearTuple(next_);
  tuplesort_reset(rows_);
}

}  // namespace zrefine
