#include "executor/scroll_buffer.h"

#include "executor/refetch.h"

extern "C" {
#include "catalog/pg_type.h"
#include "executor/executor.h"
#include "miscadmin.h"
}

namespace zrefine {
namespace {

TupleTableSlot* make_record_slot(const ScanSetup& setup) {
  TupleDesc type = CreateTemplateTupleDesc(1 + setup.plan.columns.size());
  AttrNumber field = 1;
  TupleDescInitEntry(type, field, "tid", INT8OID, -1, 0);
  for (const ColumnSource& column : setup.plan.columns) {
    TupleDescCopyEntry(type, ++field, RelationGetDescr(setup.node->ss_currentRelation),
                       static_cast<AttrNumber>(column.attribute));
  }
  return ExecInitExtraTupleSlot(setup.node->ps.state, type, &TTSOpsMinimalTuple);
}

}  // namespace

bool ScrollBuffer::move(Scan& scan) {
  if (ScanDirectionIsBackward(setup_.node->ps.state->es_direction)) {
    if (kept_ == nullptr) start_keeping(scan);
    // From its end the store steps back onto the last row. But until the scan has ended, that is
    // the row which the cursor is on.
    if (tuplestore_ateof(kept_) && !scan_ended_ && !tuplestore_advance(kept_, false)) return false;
    return replay(false);
  }
  if (kept_ != nullptr && !tuplestore_ateof(kept_) && replay(true)) return true;
  scan_ended_ = scan_ended_ || !scan.next();
  if (scan_ended_) return false;
  ++rows_read_;
  if (kept_ != nullptr) keep();
  return true;
}

void ScrollBuffer::start_keeping(Scan& scan) {
  if (record_ == nullptr) record_ = make_record_slot(setup_);
  // Such a scan's batches are short, so their share of work_mem is free.
  kept_ = tuplestore_begin_heap(true, false, work_mem / 2);
  // An empty store is not at its end until a read has failed, and only then stays there.
  tuplestore_advance(kept_, true);
  if (rows_read_ == 0) return;
  scan.rewind();
  for (int64 row = 0; row < rows_read_ && scan.next(); ++row) keep();
  // Nothing else would drop the pins of its last row, in each partition that the cursor passes.
  if (scan_ended_) scan.stop();
}

void ScrollBuffer::keep() {
  TupleTableSlot* row = setup_.node->ss_ScanTupleSlot;
  ExecClearTuple(record_);
  Datum* value = record_->tts_values;
  bool* is_null = record_->tts_isnull;
  *value = address_of(row);
  *is_null = false;
  for (const ColumnSource& column : setup_.plan.columns) {
    *++value = slot_getattr(row, column.attribute, ++is_null);
  }
  tuplestore_putvalues(kept_, record_->tts_tupleDescriptor, record_->tts_values,
                       record_->tts_isnull);
}

bool ScrollBuffer::replay(bool forward) {
  if (!tuplestore_gettupleslot(kept_, forward, false, record_)) return false;
  slot_getallattrs(record_);
  const Datum address = record_->tts_values[0];
  if (!setup_.plan.settings.index_only) {
    refetch(setup_.node, address);
    return true;
  }
  TupleTableSlot* row = setup_.node->ss_ScanTupleSlot;
  ExecClearTuple(row);
  memset(row->tts_isnull, true, row->tts_tupleDescriptor->natts);
  int field = 0;
  for (const ColumnSource& column : setup_.plan.columns) {
    row->tts_values[column.attribute - 1] = record_->tts_values[++field];
    row->tts_isnull[column.attribute - 1] = record_->tts_isnull[field];
  }
  ExecStoreVirtualTuple(row);
  row->tts_tid = unpack_tid(DatumGetInt64(address));
  row->tts_tableOid = RelationGetRelid(setup_.node->ss_currentRelation);
  return true;
}

void ScrollBuffer::reset() {
  if (kept_ != nullptr) {
    ExecClearTuple(record_);
    tuplestore_end(std::exchange(kept_, nullptr));
  }
  rows_read_ = 0;
  scan_ended_ = false;
}

}  // namespace zrefine
