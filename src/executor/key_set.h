// The keys that one pass of a scan is after.
#pragma once

#include <limits>

#include "core/box_union.h"
#include "executor/in_list_filter.h"
#include "executor/score_filter.h"

namespace zrefine {

/// Tests that a key must pass, beyond lying in a box.
struct KeyFilters {
  Vector<InListFilter> lists;
  Vector<ScoreFilter> scores;
};

/// A union of boxes cut to an interval of keys and put through filters, in the signed form that the
/// index stores. Or, with no shape, every bigint in that interval.
class KeySet {
 public:
  static constexpr int kBlock = UnionCursor::kBlock;
  using Block = UnionCursor::Block;

  /// The empty set.
  KeySet() = default;

  explicit KeySet(Interval keys) : keys_(keys) {}

  KeySet(Interval keys, const Shape& shape, UnionCursor::Entry* boxes, int count,
         const KeyFilters& filters)
      : shape_(&shape), boxes_(boxes, count), filters_(filters) {
    keys_ = overlap(keys, {shape.to_sql(0), shape.to_sql(boxes_.last())});
  }

  /// No member is larger.
  int64 upper_bound() const { return keys_.hi; }

  int box_count() const { return static_cast<int>(boxes_.end() - boxes_.begin()); }
  /// Around all its boxes, of which it has some.
  Box hull() const {
    Box all = boxes_.begin()->box;
    for (const UnionCursor::Entry& entry : boxes_) all = zrefine::hull(all, entry.box);
    return all;
  }

  /// The members in `window`, as a set of their own. `room` takes box_count() boxes.
  KeySet within(const Box& window, UnionCursor::Entry* room) const {
    int count = 0;
    for (const UnionCursor::Entry& entry : boxes_) {
      if (const auto box = intersect(entry.box, window)) room[count++] = {*box, 0};
    }
    return count > 0 ? KeySet(keys_, *shape_, room, count, filters_) : KeySet();
  }
  /// Drops the members outside `window`, and stays where it is.
  void narrow(const Box& window) { boxes_.narrow(window); }

  void rewind() { boxes_.rewind(); }

  /// The smallest member at or after `from`, or an earlier key that only a filter rules out. `from`
  /// never decreases between rewinds.
  std::optional<int64> seek(int64 from = std::numeric_limits<int64>::min()) {
    from = std::max<int64>(from, keys_.lo);
    if (from > keys_.hi) return std::nullopt;
    if (shape_ == nullptr) return from;
    const auto key = boxes_.seek(shape_->from_sql_unchecked(from));
    if (!key || shape_->to_sql(*key) > keys_.hi) return std::nullopt;
    return shape_->to_sql(*key);
  }

  /// What seek would give, but only for a guess: it may be too early.
  std::optional<int64> peek(int64 from) const {
    constexpr int kFewBoxes = 8;
    if (shape_ == nullptr || box_count() > kFewBoxes) return from;
    const auto key = boxes_.peek(shape_->from_sql_unchecked(from));
    return key ? std::optional(shape_->to_sql(*key)) : std::nullopt;
  }

  /// A block holds stored keys plus this.
  Key bias() const { return shape_ != nullptr ? shape_->from_sql_unchecked(0) : 0; }

  /// Bit i tells whether keys[i] is a member. All are within the set's interval, and none is before
  /// the last seek's `from`.
  uint32 test(const Block& keys, int count) const {
    return shape_ != nullptr ? test_boxes(keys, count) : low_ones(count);
  }

  /// seek and test in one, for any keys of the set's shape. The set must have no interval.
  uint32 find(const Block& keys, int count) {
    return shape_ != nullptr && boxes_.seek(keys[0]) ? test_boxes(keys, count) : 0;
  }

 private:
  uint32 test_boxes(const Block& biased, int count) const {
    uint32 members = boxes_.test(biased, count);
    for (const InListFilter& filter : filters_.lists) {
      for (uint32 rest = members; rest != 0; rest &= rest - 1) {
        const int i = trailing_zeros(rest);
        members ^= uint32{!filter.passes(biased[i])} << i;
      }
    }
    for (const ScoreFilter& filter : filters_.scores) members = filter.test(biased, members);
    return members;
  }

  const Shape* shape_ = nullptr;
  UnionCursor boxes_;
  KeyFilters filters_;
  Interval keys_ = kNoIntegers;
};

}  // namespace zrefine
