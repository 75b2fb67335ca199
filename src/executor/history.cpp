#include "executor/history.h"

extern "C" {
#include "access/tableam.h"
#include "catalog/pg_type.h"
#include "executor/executor.h"
#include "miscadmin.h"
}

namespace zrefine {

// Such a scan's batches are short, so their share of work_mem is free.
History::History(ScanState* node, Scan& scan)
    : node_(node), scan_(scan), tids_(tuplestore_begin_heap(true, false, work_mem / 2)) {
  TupleDesc row_type = CreateTemplateTupleDesc(1);
  TupleDescInitEntry(row_type, 1, "tid", INT8OID, -1, 0);
  tid_slot_ = ExecInitExtraTupleSlot(node->ps.state, row_type, &TTSOpsMinimalTuple);
}

bool History::move() {
  if (ScanDirectionIsBackward(node_->ps.state->es_direction)) {
    // From its end the store steps back onto the last row. But until the scan has ended, that is
    // the row which the cursor is on.
    if (tuplestore_ateof(tids_) && !scan_ended_ && !tuplestore_advance(tids_, false)) return false;
    return replay(false);
  }
  if (!tuplestore_ateof(tids_) && replay(true)) return true;
  scan_ended_ = scan_ended_ || !scan_.next();
  if (scan_ended_) return false;

  Datum tid = Int64GetDatum(static_cast<int64>(pack_tid(node_->ss_ScanTupleSlot->tts_tid)));
  bool is_null = false;
  tuplestore_putvalues(tids_, tid_slot_->tts_tupleDescriptor, &tid, &is_null);
  return true;
}

bool History::replay(bool forward) {
  if (!tuplestore_gettupleslot(tids_, forward, false, tid_slot_)) return false;
  bool is_null = false;
  ItemPointerData tid = unpack_tid(DatumGetInt64(slot_getattr(tid_slot_, 1, &is_null)));
  ExecClearTuple(tid_slot_);
  if (!table_tuple_fetch_row_version(node_->ss_currentRelation, &tid, node_->ps.state->es_snapshot,
                                     node_->ss_ScanTupleSlot)) {
    elog(ERROR, "a row that ZScan returned is no longer visible");
  }
  return true;
}

void History::reset() {
  tuplestore_clear(tids_);
  scan_ended_ = false;
}

}  // namespace zrefine
