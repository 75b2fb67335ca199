// What a scan takes from one leaf.
#pragma once

#include "pg/tid.h"

extern "C" {
#include "access/nbtree.h"
}

namespace zrefine {

/// One row's entry. A posting list gives one for each of its TIDs.
struct IndexEntry {
  int64 key;
  /// Where its index tuple starts, in bytes from the start of the leaf.
  uint16 position : 15;
  /// Its key proves that the row satisfies the scan's conditions.
  uint16 is_sure : 1;
  ItemPointerData tid;

  /// Flagged if the entry is sure.
  Tid flagged_tid() const { return pack_tid(tid) | is_sure * kTidFlag; }
};

/// Finds a leaf again, and tells whether it has changed since.
struct LeafVersion {
  BlockNumber block;
  /// Invalid where changes to the index are not logged, and so leave no trace.
  XLogRecPtr lsn;
};

/// Entries in index order. They are used up before the next leaf is read, so this lives on the
/// stack, and no scan keeps its 22 kB.
struct LeafEntries {
  static constexpr int kMax = MaxTIDsPerBTreePage;

  const IndexEntry* begin() const { return items.data(); }
  const IndexEntry* end() const { return items.data() + count; }
  void end_at(const IndexEntry* end) {
    count = static_cast<int>(end - begin());
    Assert(count <= kMax);
  }

  int count = 0;
  /// Whether their keys are NULL.
  bool null_keys = false;
  LeafVersion leaf{};
  const char* page = nullptr;
  std::array<IndexEntry, kMax> items;
};

}  // namespace zrefine
