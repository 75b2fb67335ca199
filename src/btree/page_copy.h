// A copy of one page of a B-tree, at any level, for looking at the tree's shape.
//
// No lock is held between two pages, so the tree may have changed in between. That is good enough
// for an estimate, and never for finding rows.
#pragma once

#include "pg/server.h"

extern "C" {
#include "access/nbtree.h"
}

namespace zrefine {

/// Shows the page as ascending keys of one prefix. The tuples of earlier prefixes have the least
/// bigint for a key; those of later prefixes, and those whose key is NULL, have the greatest.
class PageCopy {
 public:
  /// The columns before `key_column`, which counts from 0, are the prefix.
  PageCopy(Relation index, int key_column);

  /// `function` is the B-tree function that compares the column with `value`.
  void set_prefix(int column, Oid function, Datum value);
  /// Shows each tuple's own key instead, so keys ascend only within a prefix.
  void ignore_prefix() { prefix_ = nullptr; }

  /// False if the index has no page yet.
  bool read_root();
  /// False if the block is no longer a page of that level.
  bool read(BlockNumber block, int level);

  BlockNumber block() const { return block_; }
  /// Leaves have level 0.
  int level() const { return static_cast<int>(links()->btpo_level); }
  int size() const { return PageGetMaxOffsetNumber(page()) + 1 - P_FIRSTDATAKEY(links()); }

  /// On an inner page, no key below child `item` is smaller. Its first child has no such bound.
  int64 key(int item) const { return key_at(P_FIRSTDATAKEY(links()) + item); }
  /// No key on the page, or below it, is greater.
  int64 high_key() const { return P_RIGHTMOST(links()) ? PG_INT64_MAX : key_at(P_HIKEY); }

  BlockNumber child(int item) const;
  /// How many rows a leaf's tuple stands for, unless they are known to be dead.
  int rows(int item) const;

 private:
  Page page() const { return const_cast<Page>(copy_.data); }
  const BTPageOpaqueData* links() const { return BTPageGetOpaque(page()); }
  IndexTuple tuple_at(OffsetNumber offset) const;
  int64 key_at(OffsetNumber offset) const;
  void copy_and_release(Buffer buffer);

  Relation index_;
  int key_column_;
  /// Null where there is no prefix.
  BTScanInsert prefix_ = nullptr;
  BlockNumber block_ = InvalidBlockNumber;
  PGAlignedBlock copy_;
};

}  // namespace zrefine
