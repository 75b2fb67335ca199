// The source of TIDs for a box: the index entries whose keys are in a set, a leaf at a time.
//
// Invariants, beside those of btree/leaf_cursor.h:
//
// Prefixes. The entries that equal a prefix are one run of ascending keys, and no entry equals two
// prefixes: the planner takes only comparisons for which that holds. The rest is about one such
// run.
//
// Jumps go by the high key, never by the last entry. Entries equal to the high key may lie on both
// sides of it, so for those we always follow the link. We descend only to a key that no leaf read
// so far can hold, or, in a parallel scan, to a part that nobody has read.
//
// Predicate locks. Every leaf whose key range meets the set is locked when it is read, and none is
// read before the caller asks.
#pragma once

#include "btree/leaf_cursor.h"
#include "executor/counters.h"
#include "executor/key_claims.h"
#include "executor/key_set.h"
#include "executor/leaf_advice.h"
#include "executor/prefixes.h"

namespace zrefine {

class BoxSource {
 public:
  BoxSource(Relation index, Snapshot snapshot, const Vector<PrefixValue>& prefix,
            ScanCounters& counters);

  /// Starts a pass that reads, for each prefix, `keys` and then the NULL keys if asked. With
  /// `claims`, there must be one prefix only, and it reads the parts that this process claims.
  void start(const Operands& operands, const KeySet& keys, bool null_keys, KeyClaims* claims);
  /// Starts the same pass again.
  void rewind();
  /// Starts it again, for other keys.
  void restart(const KeySet& keys, bool null_keys);
  /// For the rest of the pass, reads only the keys in `window`.
  void narrow(const Box& window) { keys_.narrow(window); }

  /// For the rest of the pass, every entry that has a key is sure. Until then, none is.
  void trust_all_keys() { trusted_ = ~0U; }
  /// The same for those whose keys are in `keys`.
  void set_sure_keys(const KeySet& keys) { sure_keys_ = keys; }

  /// Fills the empty `entries` from the next leaf, which may give none. Returns false at the end.
  /// After true, the leaf is locked, and release() must follow before anything slow.
  bool read(LeafEntries& entries);
  void release() { leaf_.release(); }
  LeafCursor& leaf() { return leaf_; }

 private:
  enum class Section { kKeys, kNullKeys, kPrefixDone, kDone };

  void start_prefix();
  bool reach_leaf();
  bool lock_leaf();
  bool claim_part();
  void collect(OffsetNumber from, OffsetNumber to, LeafEntries& entries);
  void leave_leaf();
  void aim_at(std::optional<int64> key);
  void end_part();
  void end_keys();

  Relation index_;
  int prefix_length_;
  Prefixes prefixes_;
  LeafCursor leaf_;
  LeafAdvice advice_;
  ScanCounters& counters_;

  bool has_prefixes_ = false;
  KeySet keys_;
  KeySet sure_keys_;
  /// Which keys of a block are sure in any case: all or none.
  uint32 trusted_ = 0;
  bool null_keys_ = false;
  KeyClaims* claims_ = nullptr;
  Section section_ = Section::kDone;
  /// A key that keys_ sought. Every entry before it that is ours to read has been read.
  int64 target_ = 0;
  /// The last key of the part being read; absent while a parallel scan has yet to claim one.
  std::optional<int64> part_last_;
  /// The leaf to read next, or InvalidBlockNumber to descend to target_.
  BlockNumber right_ = InvalidBlockNumber;
  /// No leaf read so far can hold target_, so a shortcut to it is better than either.
  bool may_skip_ = false;
  int jumps_ = 0;
};

}  // namespace zrefine
