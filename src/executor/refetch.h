// Notes where a scan's row is, and reads it again later.
#pragma once

#include "pg/tid.h"

extern "C" {
#include "access/tableam.h"
#include "nodes/execnodes.h"
}

namespace zrefine {

/// As a bigint.
inline Datum address_of(const TupleTableSlot* row) {
  return Int64GetDatum(static_cast<int64>(pack_tid(row->tts_tid)));
}

/// Stores that row in the node's scan slot. The snapshot keeps its version in place.
inline void refetch(ScanState* node, Datum address) {
  ItemPointerData tid = unpack_tid(DatumGetInt64(address));
  if (!table_tuple_fetch_row_version(node->ss_currentRelation, &tid, node->ps.state->es_snapshot,
                                     node->ss_ScanTupleSlot)) {
    elog(ERROR, "a row that ZScan has read is no longer visible");
  }
}

}  // namespace zrefine
