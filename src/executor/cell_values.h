// The values that a lossy key gives away: those that have a cell to themselves.
#pragma once

#include "keyspec/key_spec.h"

namespace zrefine {

/// For one dimension, during one scan.
class CellValues {
 public:
  /// May read the catalog. Nothing else here does, so the rest is safe under a page's lock.
  CellValues(const KeySpec& key, int dim);

  /// The value of every row with this key. Null where they may differ. Valid until the next call.
  const NullableDatum* in(Key key) {
    key &= mask_;
    const Slot& slot = slots_[home_of(key)];
    if (slot.key != key) return look_further(key);
    return slot.is_known ? &slot.value : nullptr;
  }

 private:
  struct Slot {
    /// Masked to the dimension.
    Key key;
    NullableDatum value;
    bool is_known;
  };
  static constexpr Key kFree = ~Key{0};

  size_t home_of(Key key) const { return key * 0x9E3779B97F4A7C15 >> shift_; }
  /// The slot that has `key`, or else the free one where it belongs.
  Slot& slot_for(Key key);
  const NullableDatum* look_further(Key key);
  void add(int64 coordinate, NullableDatum value);

  const Shape& shape_;
  const Ruler& ruler_;
  int dim_;
  Key mask_;
  /// Labels are all entered at the start. A number's cell is worked out when it is met, and then
  /// takes its home slot from any other.
  bool computes_;
  int shift_ = 0;
  Slot* slots_ = nullptr;
};

}  // namespace zrefine
