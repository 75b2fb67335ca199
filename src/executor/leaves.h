// Finds the entries of a B-tree whose keys are in a set, a leaf at a time.
#pragma once

#include "executor/key_set.h"
#include "executor/prefixes.h"
#include "executor/shared.h"
#include "executor/tid.h"

extern "C" {
#include "storage/bufmgr.h"
#include "utils/relcache.h"
}

struct BTScanInsertData;

namespace zrefine {

/// An index entry that was asked for.
struct Match {
  int64 key;
  /// Where its index tuple starts, in bytes from the start of the leaf.
  uint16 position;
  ItemPointerData tid;
};

class LeafReader {
 public:
  /// No leaf has more matches than this.
  static const int kMaxMatches;

  LeafReader(Relation index, Snapshot snapshot, const Vector<PrefixValue>& prefix,
             ScanCounters& counters);

  /// Starts a pass that reads, for each prefix, `keys` and then the NULL keys if asked. With
  /// `shared`, there must be one prefix only, and it reads the parts that this process claims.
  void start(const Operands& operands, const KeySet& keys, bool null_keys, SharedScan* shared);

  /// Finds the next leaf's matches, in index order; there may be none. Returns false at the end.
  /// After true, the leaf is locked, and release() must follow before anything slow.
  bool read();
  void release();

  const Match* begin() const { return matches_; }
  const Match* end() const { return matches_ + match_count_; }
  int size() const { return match_count_; }
  /// Whether the matches have NULL keys.
  bool in_null_keys() const { return read_null_keys_; }
  Page page() const { return BufferGetPage(leaf_); }

 private:
  enum class Section { kKeys, kNullKeys, kPrefixDone, kDone };

  void start_prefix();
  bool descend();
  bool step_right();
  int compare(int64 key, OffsetNumber offset) const;
  OffsetNumber first_beyond(int64 key, bool inclusive, OffsetNumber from) const;
  int64 key_at(OffsetNumber offset) const;
  bool claim_part();
  void collect(OffsetNumber from, OffsetNumber to);
  void add_matches(OffsetNumber offset, int64 key);
  void leave_leaf();
  void aim_at(std::optional<int64> key);
  void end_part();
  void end_keys();

  Relation index_;
  Snapshot snapshot_;
  int key_column_;
  Prefixes prefixes_;
  ScanCounters& counters_;
  /// The prefix's values, then a slot for whichever key is being compared.
  BTScanInsertData* search_key_;
  bool trust_dead_flags_;

  KeySet keys_;
  bool null_keys_ = false;
  SharedScan* shared_ = nullptr;
  Section section_ = Section::kDone;
  /// A key that keys_ sought. Every entry before it that is ours to read has been read.
  int64 target_ = 0;
  /// The last key of the part being read; absent while a parallel scan has yet to claim one.
  std::optional<int64> part_last_;
  /// The leaf to read next, or InvalidBlockNumber to descend to target_.
  BlockNumber right_ = InvalidBlockNumber;

  Buffer leaf_ = InvalidBuffer;
  Match* matches_;
  int match_count_ = 0;
  bool read_null_keys_ = false;
};

}  // namespace zrefine
