// The keys that one pass of a scan is after.
#pragma once

#include <limits>

#include "core/box_union.h"
#include "executor/sieve.h"

namespace zrefine {

/// A union of boxes cut to an interval of keys and put through sieves, in the signed form that the
/// index stores. Or, with no shape, every bigint in that interval.
class KeySet {
 public:
  static constexpr int kBlock = UnionCursor::kBlock;
  using Block = std::array<int64, kBlock>;

  /// The empty set.
  KeySet() = default;

  explicit KeySet(Interval keys) : keys_(keys) {}

  KeySet(Interval keys, const Shape& shape, UnionCursor::Entry* boxes, int count,
         const Vector<Sieve>& sieves)
      : shape_(&shape), boxes_(boxes, count), sieves_(sieves) {
    keys_ = overlap(keys, {shape.to_sql(0), shape.to_sql(boxes_.last())});
  }

  /// No member is larger.
  int64 upper_bound() const { return keys_.hi; }

  void rewind() { boxes_.rewind(); }

  /// The smallest member at or after `from`, or an earlier key that only a sieve rules out. `from`
  /// never decreases between rewinds.
  std::optional<int64> seek(int64 from = std::numeric_limits<int64>::min()) {
    from = std::max<int64>(from, keys_.lo);
    if (from > keys_.hi) return std::nullopt;
    if (shape_ == nullptr) return from;
    const auto key = boxes_.seek(shape_->from_sql_unchecked(from));
    if (!key || shape_->to_sql(*key) > keys_.hi) return std::nullopt;
    return shape_->to_sql(*key);
  }

  /// Bit i tells whether keys[i] is a member. Requires `count` ascending keys, from a value that
  /// seek has returned up to upper_bound(), and none before the last seek's `from`.
  uint32 test(const Block& keys, int count) const {
    if (shape_ == nullptr) return low_ones(count);
    UnionCursor::Block biased;
    for (int i = 0; i < kBlock; ++i) biased[i] = shape_->from_sql_unchecked(keys[i]);
    uint32 members = boxes_.test(biased, count);
    for (const Sieve& sieve : sieves_) {
      for (uint32 rest = members; rest != 0; rest &= rest - 1) {
        const int i = trailing_zeros(rest);
        members ^= uint32{!sieve.passes(biased[i])} << i;
      }
    }
    return members;
  }

 private:
  const Shape* shape_ = nullptr;
  UnionCursor boxes_;
  Vector<Sieve> sieves_;
  Interval keys_ = kNoIntegers;
};

}  // namespace zrefine
