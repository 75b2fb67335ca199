#include "executor/box_source.h"

#include "pg/buffer_finder.h"

extern "C" {
#include "miscadmin.h"
#include "pgstat.h"
#include "utils/rel.h"
}

namespace zrefine {
namespace {

// Copying a parent's links takes as long as a descent.
constexpr int kFewJumps = 3;
// Enough that processes seldom meet on a leaf, and few enough that they end together.
constexpr int kLeavesPerPart = 16;
// A full leaf has about twelve blocks of keys.
constexpr int kLinesPerBlock = BLCKSZ / kCacheLine / 11;

}  // namespace

BoxSource::BoxSource(Relation index, Snapshot snapshot, const Vector<PrefixValue>& prefix,
                     ScanCounters& counters)
    : index_(index),
      prefix_length_(prefix.size()),
      prefixes_(prefix, index),
      leaf_(index, snapshot, prefix.size()),
      advice_(index),
      counters_(counters) {
  for (int column = 0; column < prefix.size(); ++column) {
    leaf_.compare_prefix_by(column, prefix[column].order_function);
  }
}

void BoxSource::start(const Operands& operands, const KeySet& keys, bool null_keys,
                      KeyClaims* claims) {
  pgstat_count_index_scan(index_);
  keys_ = keys;
  sure_keys_ = {};
  trusted_ = 0;
  jumps_ = 0;
  advice_.restart();
  null_keys_ = null_keys;
  claims_ = claims;
  section_ = Section::kDone;
  has_prefixes_ = prefixes_.start(operands);
  if (has_prefixes_) start_prefix();
}

void BoxSource::rewind() {
  Assert(claims_ == nullptr);
  if (!has_prefixes_) return;
  prefixes_.rewind();
  keys_.rewind();
  start_prefix();
}

void BoxSource::restart(const KeySet& keys, bool null_keys) {
  keys_ = keys;
  null_keys_ = null_keys;
  rewind();
}

void BoxSource::start_prefix() {
  for (int column = 0; column < prefix_length_; ++column) {
    leaf_.set_prefix(column, prefixes_.value(column));
  }
  // Under another prefix, a parent's links have to be copied again.
  if (prefix_length_ > 0) jumps_ = 0;
  section_ = Section::kKeys;
  sure_keys_.rewind();
  leaf_.set_null_key(false);
  if (claims_ != nullptr) {
    end_part();
  } else {
    part_last_ = keys_.upper_bound();
    aim_at(keys_.seek());
  }
}

bool BoxSource::read(LeafEntries& entries) {
  Assert(entries.count == 0);
  if (!reach_leaf()) return false;
  ++counters_.leaves;
  if (leaf_.ends_before(target_)) {
    // The target was not as near as it seemed.
    right_ = InvalidBlockNumber;
    return true;
  }
  leaf_.start_reading(entries);
  if (!part_last_ && !claim_part()) return true;

  const OffsetNumber from = leaf_.first_beyond(target_, true, leaf_.first_offset());
  collect(from, leaf_.first_beyond(*part_last_, false, from), entries);
  pgstat_count_index_tuples(index_, entries.count);
  leave_leaf();
  return true;
}

bool BoxSource::reach_leaf() {
  CHECK_FOR_INTERRUPTS();
  while (section_ == Section::kPrefixDone) {
    section_ = Section::kDone;
    if (!prefixes_.next()) break;
    Assert(claims_ == nullptr);
    CHECK_FOR_INTERRUPTS();
    keys_.rewind();
    start_prefix();
  }
  if (section_ == Section::kDone) return false;
  const int64 reads = pages_read_so_far();
  if (advice_.is_due() && section_ == Section::kKeys) {
    const int64 last = claims_ != nullptr && part_last_ ? *part_last_ : keys_.upper_bound();
    advice_.run_ahead(leaf_.guide_from(target_), keys_, {target_, last});
  }
  const bool found = lock_leaf();
  advice_.note_leaf(pages_read_so_far() != reads);
  return found;
}

bool BoxSource::lock_leaf() {
  const bool may_skip = std::exchange(may_skip_, false) && ++jumps_ > kFewJumps;
  const BlockNumber shortcut = may_skip ? leaf_.shortcut_to(target_) : InvalidBlockNumber;
  if (BlockNumberIsValid(shortcut) || BlockNumberIsValid(right_)) {
    leaf_.follow(BlockNumberIsValid(shortcut) ? shortcut : right_);
    return true;
  }
  ++counters_.descents;
  if (leaf_.descend(target_)) return true;
  section_ = Section::kDone;
  return false;
}

/// Claims the keys of the leaf that holds target_, and of the next few if they are known. False if
/// another process was quicker.
bool BoxSource::claim_part() {
  int64 last = keys_.upper_bound();
  if (!leaf_.ends_after(last)) {
    const int64 high = leaf_.high_key();
    const auto link = leaf_.guide().link_for(target_);
    const int64 ahead = link ? leaf_.guide().last_key(*link + kLeavesPerPart - 1) : target_;
    last = std::max(high > target_ ? high - 1 : target_, std::min(ahead, last));
  }
  const auto first = claims_->claim_through(last);
  const auto target = first ? keys_.seek(std::max(*first, target_)) : std::nullopt;
  if (!target || *target > last) {
    end_part();
    return false;
  }
  target_ = *target;
  part_last_ = last;
  return true;
}

void BoxSource::collect(OffsetNumber from, OffsetNumber to, LeafEntries& entries) {
  // The compiler must take each store into `entries` to change leaf_, but not a copy of it.
  const LeafCursor leaf = leaf_;
  IndexEntry* end = entries.items.data();
  if (section_ == Section::kNullKeys) {
    entries.null_keys = true;
    for (OffsetNumber offset = from; offset < to; ++offset) {
      end = leaf.put_entries(offset, 0, false, end);
    }
    entries.end_at(end);
    return;
  }
  KeySet::Block block{};
  const Key bias = keys_.bias();
  // The next leaf is loaded bit by bit, so that the wait for it overlaps the work on this one.
  const auto later = leaf.ends_after(*part_last_) ? std::nullopt : keys_.peek(leaf.high_key());
  const char* ahead = later ? leaf.guess_page_of(*later) : nullptr;
  const char* const ahead_end = ahead != nullptr ? ahead + BLCKSZ : nullptr;
  std::optional<int64> next = target_;
  for (int start = from; start < to && next; start += KeySet::kBlock) {
    const int count = std::min(KeySet::kBlock, to - start);
    for (int line = 0; line < kLinesPerBlock && ahead != ahead_end; ++line, ahead += kCacheLine) {
      prefetch(ahead);
    }
    const int64 last = leaf.key_at(start + count - 1);
    if (last < *next) continue;
    leaf.read_keys(start, count, bias, block.data());
    counters_.keys_tested += count;
    uint32 inside = keys_.test(block, count);
    const uint32 sure = inside != 0 ? trusted_ | sure_keys_.find(block, count) : 0;
    for (; inside != 0; inside &= inside - 1) {
      const int i = trailing_zeros(inside);
      end = leaf.put_entries(start + i, static_cast<int64>(block[i] - bias), (sure >> i & 1) != 0,
                             end);
    }
    next = keys_.seek(last);
  }
  entries.end_at(end);
}

/// Decides where to go from the leaf just read.
void BoxSource::leave_leaf() {
  if (leaf_.ends_after(*part_last_)) return end_part();
  if (section_ == Section::kNullKeys) {
    right_ = leaf_.right_link();
    return;
  }
  const int64 high = leaf_.high_key();
  // A part may begin beyond this leaf, if another process has just claimed the keys in between.
  const auto target = keys_.seek(std::max(high, target_));
  if (!target || *target > *part_last_) return end_part();
  aim_at(target);
  may_skip_ = *target > high;
  // Guess that the next leaf spans as many keys as this one.
  if (static_cast<uint64>(*target) - high <= leaf_.key_span()) right_ = leaf_.right_link();
}

void BoxSource::aim_at(std::optional<int64> key) {
  right_ = InvalidBlockNumber;
  if (!key) return end_keys();
  may_skip_ = true;
  target_ = *key;
}

void BoxSource::end_part() {
  if (section_ == Section::kNullKeys) {
    section_ = Section::kPrefixDone;
  } else if (claims_ == nullptr) {
    end_keys();
  } else {
    part_last_ = std::nullopt;
    const auto unclaimed = claims_->unclaimed();
    aim_at(unclaimed ? keys_.seek(*unclaimed) : std::nullopt);
  }
}

void BoxSource::end_keys() {
  const bool ours = null_keys_ && (claims_ == nullptr || claims_->claim_null_keys());
  section_ = ours ? Section::kNullKeys : Section::kPrefixDone;
  leaf_.set_null_key(true);
  part_last_ = 0;
  right_ = InvalidBlockNumber;
}

}  // namespace zrefine
