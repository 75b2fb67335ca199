#include "executor/cell_values.h"

#include "core/codec.h"

namespace zrefine {

CellValues::CellValues(const KeySpec& key, int dim)
    : shape_(*key.shape),
      ruler_(key.ruler(dim)),
      dim_(dim),
      mask_(shape_.mask(dim)),
      computes_(key.dimensions[dim].is_ordered()) {
  constexpr int kMaxComputedBits = 9;
  Vector<LoneValue> listed = ruler_.lone_labels();
  // At most a quarter of the slots are taken, so that most are at home.
  const int bits = computes_ ? std::min(shape_.axis(dim).bits() + 2, kMaxComputedBits)
                             : highest_bit(listed.size() + 1) + 3;
  shift_ = 64 - bits;
  slots_ = allocate<Slot>(size_t{1} << bits);
  std::fill_n(slots_, size_t{1} << bits, Slot{kFree, {}, false});
  if (computes_) return;
  for (const LoneValue& label : listed) add(label.coordinate, {label.value, false});
  if (const auto null = ruler_.null_coordinate()) add(*null, {0, true});
  listed.release();
}

CellValues::Slot& CellValues::slot_for(Key key) {
  size_t at = home_of(key);
  while (slots_[at].key != key && slots_[at].key != kFree) at = (at + 1) & low_ones(64 - shift_);
  return slots_[at];
}

void CellValues::add(int64 coordinate, NullableDatum value) {
  Cell cell{};
  cell[dim_] = shape_.axis(dim_).bias(coordinate);
  const Key key = encode(shape_, cell);
  Slot& slot = slot_for(key);
  // Two of an enum's labels may meet in one cell.
  slot = {key, value, slot.key == kFree};
}

const NullableDatum* CellValues::look_further(Key key) {
  Slot& slot = computes_ ? slots_[home_of(key)] : slot_for(key);
  if (computes_) {
    const int64 coordinate = shape_.axis(dim_).unbias(decode(shape_, key)[dim_]);
    const bool is_null = coordinate == ruler_.null_coordinate();
    const auto value = is_null ? std::nullopt : ruler_.lone_integer(coordinate);
    slot = {key, {Int64GetDatum(value.value_or(0)), is_null}, is_null || value};
  }
  return slot.is_known ? &slot.value : nullptr;
}

}  // namespace zrefine
