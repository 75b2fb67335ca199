#include "btree/dead_entries.h"

#include "btree/leaf_cursor.h"

extern "C" {
#include "access/heapam.h"
#include "access/xact.h"
#include "miscadmin.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"
}

namespace zrefine {
namespace {

/// Calls `visit` on each unflagged tuple of a locked leaf that has only TIDs among `dead`.
template <typename Visit>
void each_dead_tuple(Buffer leaf, const Tid* dead, int count, Visit visit) {
  Page page = BufferGetPage(leaf);
  const auto* links = BTPageGetOpaque(page);
  if (!P_ISLEAF(links) || P_IGNORE(links)) return;
  const auto is_dead = [&](const ItemPointerData& tid) {
    return std::binary_search(dead, dead + count, pack_tid(tid));
  };
  const OffsetNumber last = PageGetMaxOffsetNumber(page);
  for (OffsetNumber offset = P_FIRSTDATAKEY(links); offset <= last; ++offset) {
    const LeafTuple tuple(page, offset);
    if (!ItemIdIsDead(tuple.item()) && std::all_of(tuple.begin(), tuple.end(), is_dead)) {
      visit(tuple);
    }
  }
}

/// Moves to the front those of the ascending `tids` whose rows are dead now, and counts them.
int keep_dead(Relation table, Tid* tids, int count) {
  // It sees whatever anyone may still need, and takes no predicate lock.
  SnapshotData needed{};
  InitNonVacuumableSnapshot(needed, GlobalVisTestFor(table));
  int kept = 0;
  for (int at = 0; at < count;) {
    CHECK_FOR_INTERRUPTS();
    const BlockNumber block = block_of(tids[at]);
    const Buffer buffer = ReadBuffer(table, block);
    LockBuffer(buffer, BUFFER_LOCK_SHARE);
    for (; at < count && block_of(tids[at]) == block; ++at) {
      ItemPointerData tid = unpack_tid(tids[at]);
      HeapTupleData version;
      bool dead = false;
      heap_hot_search_buffer(&tid, table, buffer, &needed, &version, &dead, true);
      if (dead) tids[kept++] = tids[at];
    }
    UnlockReleaseBuffer(buffer);
  }
  return kept;
}

/// Leaves in `dead` only TIDs that are on the leaf now, and dead by a look at the heap after that.
/// Unlocks the leaf meanwhile, but keeps its pin.
int confirm(Relation index, Relation table, Buffer leaf, Tid* dead, int count) {
  std::array<Tid, LeafEntries::kMax> present;
  int found = 0;
  each_dead_tuple(leaf, dead, count, [&](const LeafTuple& tuple) {
    for (const ItemPointerData& tid : tuple) present[found++] = pack_tid(tid);
  });
  // A leaf has no TID twice, unless it is corrupt.
  found = std::min(found, count);
  _bt_unlockbuf(index, leaf);
  std::sort(dead, std::copy_n(present.begin(), found, dead));
  found = keep_dead(table, dead, found);
  _bt_lockbuf(index, leaf, BT_READ);
  return found;
}

}  // namespace

void flag_dead_entries(Relation index, Relation table, const LeafVersion& leaf, Tid* dead,
                       int count) {
  Assert(!TransactionStartedDuringRecovery() && HaveRegisteredOrActiveSnapshot());
  Assert(count > 0 && std::is_sorted(dead, dead + count) && dead[count - 1] >> kTidBits == 0);
  const Buffer buffer = _bt_getbuf(index, leaf.block, BT_READ);
  if (XLogRecPtrIsInvalid(leaf.lsn) || BufferGetLSNAtomic(buffer) != leaf.lsn) {
    count = confirm(index, table, buffer, dead, count);
  }
  bool flagged = false;
  each_dead_tuple(buffer, dead, count, [&](const LeafTuple& tuple) {
    ItemIdMarkDead(tuple.item());
    flagged = true;
  });
  if (flagged) {
    BTPageGetOpaque(BufferGetPage(buffer))->btpo_flags |= BTP_HAS_GARBAGE;
    MarkBufferDirtyHint(buffer, true);
  }
  _bt_relbuf(index, buffer);
}

}  // namespace zrefine
