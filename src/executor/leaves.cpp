// The only file that knows the inside of nbtree. Its own scan can only jump by starting afresh, and
// hands out entries one call at a time; we descend with its search and read the leaves ourselves.
//
// Invariants:
//
// Prefixes. The entries that equal a prefix are one run of ascending keys, and no entry equals two
// prefixes: the planner takes only comparisons for which that holds. The rest is about one such
// run.
//
// One look at a leaf. Its matches, high key and right link are all read under one share lock, and
// no lock or pin is held between leaves. A later split moves entries that we have read to a page
// that our saved link skips, so none is read twice. It never moves any to the left, so none is
// missed. Entries added meanwhile belong to rows that our MVCC snapshot cannot see.
//
// Jumps go by the high key, never by the last entry. Entries equal to the high key may lie on both
// sides of it, so for those we always follow the link. We descend only to a key that no leaf read
// so far can hold, or, in a parallel scan, to a part that nobody has read.
//
// Deleted pages. A saved link may lead to a page that is half dead or deleted. That keeps its own
// link, and its keys have passed to the right, so we step over it. It is not reused while our
// snapshot lives; on a standby, replaying the reuse cancels the query first.
//
// VACUUM. With no pin, a TID may be reused before the heap is read, but only by a row too new for
// our snapshot. An index-only read has no such safeguard, so it consults the visibility map before
// release(): VACUUM removes an entry, under an exclusive lock, before it marks the page visible.
//
// Posting lists. One tuple may stand for many TIDs of equal key. If it is flagged dead, all are.
// The flags are not trusted in a transaction that began during recovery: the primary set them
// without regard to this server's snapshots. We set none.
//
// Predicate locks. Every leaf whose key range meets the set is locked, whether or not it has a
// match, so an insert into the box finds a lock. An index with no leaf is locked whole.
#include "executor/leaves.h"

#include "pg/versions.h"

extern "C" {
#include "access/nbtree.h"
#include "access/xact.h"
#include "miscadmin.h"
#include "pgstat.h"
#include "storage/predicate.h"
#include "utils/rel.h"
}

namespace zrefine {
namespace {

IndexTuple tuple_at(Page page, OffsetNumber offset) {
  return reinterpret_cast<IndexTuple>(PageGetItem(page, PageGetItemId(page, offset)));
}

}  // namespace

const int LeafReader::kMaxMatches = MaxTIDsPerBTreePage;

LeafReader::LeafReader(Relation index, Snapshot snapshot, const Vector<PrefixValue>& prefix,
                       ScanCounters& counters)
    : index_(index),
      snapshot_(snapshot),
      key_column_(prefix.size()),
      prefixes_(prefix, index),
      counters_(counters),
      search_key_(_bt_mkscankey(index, nullptr)),
      trust_dead_flags_(!TransactionStartedDuringRecovery()),
      matches_(allocate<Match>(kMaxMatches)) {
  if (!IsMVCCSnapshot(snapshot)) elog(ERROR, "ZScan needs an MVCC snapshot");
  _bt_metaversion(index, &search_key_->heapkeyspace, &search_key_->allequalimage);
  search_key_->keysz = prefix.size() + 1;
  for (int column = 0; column < prefix.size(); ++column) {
    search_key_->scankeys[column].sk_flags &= ~SK_ISNULL;
    fmgr_info(prefix[column].order_function, &search_key_->scankeys[column].sk_func);
  }
}

void LeafReader::start(const Operands& operands, const KeySet& keys, bool null_keys,
                       SharedScan* shared) {
  pgstat_count_index_scan(index_);
  keys_ = keys;
  null_keys_ = null_keys;
  shared_ = shared;
  section_ = Section::kDone;
  if (prefixes_.start(operands)) start_prefix();
}

void LeafReader::start_prefix() {
  for (int column = 0; column < key_column_; ++column) {
    search_key_->scankeys[column].sk_argument = prefixes_.value(column);
  }
  section_ = Section::kKeys;
  search_key_->scankeys[key_column_].sk_flags &= ~SK_ISNULL;
  if (shared_ != nullptr) {
    end_part();
  } else {
    part_last_ = keys_.upper_bound();
    aim_at(keys_.seek());
  }
}

bool LeafReader::read() {
  match_count_ = 0;
  CHECK_FOR_INTERRUPTS();
  while (section_ == Section::kPrefixDone) {
    section_ = Section::kDone;
    if (!prefixes_.next()) break;
    CHECK_FOR_INTERRUPTS();
    keys_.rewind();
    start_prefix();
  }
  if (section_ == Section::kDone) return false;
  if (!(BlockNumberIsValid(right_) ? step_right() : descend())) {
    section_ = Section::kDone;
    return false;
  }
  ++counters_.leaves;
  // A search would wait for the page's lines one after another.
  for (int at = kCacheLine; at < BLCKSZ; at += kCacheLine) __builtin_prefetch(page() + at);
  read_null_keys_ = section_ == Section::kNullKeys;

  const auto* links = BTPageGetOpaque(page());
  if (!P_RIGHTMOST(links) && compare(target_, P_HIKEY) > 0) {
    // The target was not as near as it seemed.
    right_ = InvalidBlockNumber;
    return true;
  }
  PredicateLockPage(index_, BufferGetBlockNumber(leaf_), snapshot_);
  if (!part_last_ && !claim_part()) return true;

  const OffsetNumber from = first_beyond(target_, true, P_FIRSTDATAKEY(links));
  collect(from, first_beyond(*part_last_, false, from));
  pgstat_count_index_tuples(index_, match_count_);
  leave_leaf();
  return true;
}

void LeafReader::release() { _bt_relbuf(index_, std::exchange(leaf_, InvalidBuffer)); }

bool LeafReader::descend() {
  ++counters_.descents;
  search_key_->scankeys[key_column_].sk_argument = Int64GetDatum(target_);
  leaf_ = search_btree(index_, search_key_, snapshot_);
  if (!BufferIsValid(leaf_)) {
    // An insert may have come between the search and the lock, so look once more.
    PredicateLockRelation(index_, snapshot_);
    leaf_ = search_btree(index_, search_key_, snapshot_);
  }
  return BufferIsValid(leaf_);
}

bool LeafReader::step_right() {
  for (;;) {
    leaf_ = _bt_getbuf(index_, right_, BT_READ);
    check_snapshot_age(snapshot_, index_, page());
    const auto* links = BTPageGetOpaque(page());
    if (!P_IGNORE(links)) return true;
    right_ = links->btpo_next;
    release();
    if (right_ == P_NONE) {
      elog(ERROR, "index \"%s\" ends in a deleted page", RelationGetRelationName(index_));
    }
    CHECK_FOR_INTERRUPTS();
  }
}

/// The sign of (prefix, key) less the tuple at `offset`. Among the NULL keys, `key` is ignored.
/// A high key counts as smaller unless the leaf can hold entries equal to (prefix, key).
int LeafReader::compare(int64 key, OffsetNumber offset) const {
  search_key_->scankeys[key_column_].sk_argument = Int64GetDatum(key);
  return _bt_compare(index_, search_key_, page(), offset);
}

/// The first offset at or after `from` whose tuple is after `key`, or equal to it if `inclusive`.
OffsetNumber LeafReader::first_beyond(int64 key, bool inclusive, OffsetNumber from) const {
  const auto before = [&](OffsetNumber offset) { return compare(key, offset) >= int{inclusive}; };
  OffsetNumber to = PageGetMaxOffsetNumber(page()) + 1;
  // In the middle of a large box, the answer is one of the leaf's ends.
  if (from >= to || (inclusive && !before(from))) return from;
  if (!inclusive && before(to - 1)) return to;
  while (from < to) {
    const OffsetNumber middle = from + (to - from) / 2;
    if (before(middle)) {
      from = middle + 1;
    } else {
      to = middle;
    }
  }
  return from;
}

/// Requires a tuple whose key is present and not NULL.
int64 LeafReader::key_at(OffsetNumber offset) const {
  IndexTuple tuple = tuple_at(page(), offset);
  if (key_column_ == 0) {
    const char* data = reinterpret_cast<char*>(tuple) + IndexInfoFindDataOffset(tuple->t_info);
    return *reinterpret_cast<const int64*>(data);
  }
  bool is_null = false;
  return DatumGetInt64(index_getattr(tuple, key_column_ + 1, RelationGetDescr(index_), &is_null));
}

/// Claims the keys of the leaf that holds target_. False if another process was quicker.
bool LeafReader::claim_part() {
  int64 last = keys_.upper_bound();
  if (!P_RIGHTMOST(BTPageGetOpaque(page())) && compare(last, P_HIKEY) >= 0) {
    const int64 high = key_at(P_HIKEY);
    last = high > target_ ? high - 1 : target_;
  }
  const auto first = shared_->claim_through(last);
  const auto target = first ? keys_.seek(std::max(*first, target_)) : std::nullopt;
  if (!target || *target > last) {
    end_part();
    return false;
  }
  target_ = *target;
  part_last_ = last;
  return true;
}

void LeafReader::collect(OffsetNumber from, OffsetNumber to) {
  if (section_ == Section::kNullKeys) {
    for (OffsetNumber offset = from; offset < to; ++offset) add_matches(offset, 0);
    return;
  }
  KeySet::Block block{};
  std::optional<int64> next = target_;
  for (int start = from; start < to && next; start += KeySet::kBlock) {
    const int count = std::min(KeySet::kBlock, to - start);
    const int64 last = key_at(start + count - 1);
    if (last < *next) continue;
    for (int i = 0; i < count; ++i) block[i] = key_at(start + i);
    counters_.keys_tested += count;
    for (uint32 inside = keys_.test(block, count); inside != 0; inside &= inside - 1) {
      const int i = trailing_zeros(inside);
      add_matches(start + i, block[i]);
    }
    next = keys_.seek(last);
  }
}

void LeafReader::add_matches(OffsetNumber offset, int64 key) {
  ItemId item = PageGetItemId(page(), offset);
  if (trust_dead_flags_ && ItemIdIsDead(item)) return;
  IndexTuple tuple = tuple_at(page(), offset);
  const bool posting = BTreeTupleIsPosting(tuple);
  const ItemPointerData* tids = posting ? BTreeTupleGetPosting(tuple) : &tuple->t_tid;
  const int count = posting ? BTreeTupleGetNPosting(tuple) : 1;
  for (int i = 0; i < count; ++i) {
    matches_[match_count_++] = {key, static_cast<uint16>(ItemIdGetOffset(item)), tids[i]};
  }
}

/// Decides where to go from the leaf just read.
void LeafReader::leave_leaf() {
  const auto* links = BTPageGetOpaque(page());
  if (P_RIGHTMOST(links) || compare(*part_last_, P_HIKEY) < 0) return end_part();
  if (section_ == Section::kNullKeys) {
    right_ = links->btpo_next;
    return;
  }
  // The high key lies between target_ and part_last_, so it has our prefix and a key.
  const int64 high = key_at(P_HIKEY);
  const auto target = keys_.seek(high);
  if (!target || *target > *part_last_) return end_part();
  aim_at(target);

  // Guess that the next leaf spans as many keys as this one.
  const OffsetNumber first = P_FIRSTDATAKEY(links);
  const bool span_known = key_column_ == 0 && first <= PageGetMaxOffsetNumber(page());
  const uint64 span = span_known ? static_cast<uint64>(high) - key_at(first) : 0;
  if (static_cast<uint64>(*target) - high <= span) right_ = links->btpo_next;
}

void LeafReader::aim_at(std::optional<int64> key) {
  right_ = InvalidBlockNumber;
  if (!key) return end_keys();
  target_ = *key;
}

void LeafReader::end_part() {
  if (section_ == Section::kNullKeys) {
    section_ = Section::kPrefixDone;
  } else if (shared_ == nullptr) {
    end_keys();
  } else {
    part_last_ = std::nullopt;
    const auto unclaimed = shared_->unclaimed();
    aim_at(unclaimed ? keys_.seek(*unclaimed) : std::nullopt);
  }
}

void LeafReader::end_keys() {
  const bool ours = null_keys_ && (shared_ == nullptr || shared_->claim_null_keys());
  section_ = ours ? Section::kNullKeys : Section::kPrefixDone;
  search_key_->scankeys[key_column_].sk_flags |= SK_ISNULL;
  part_last_ = 0;
  right_ = InvalidBlockNumber;
}

}  // namespace zrefine
