// The definitions that the core is tested against, written to be obvious and not to be fast.
// They work on coordinates and single bits, and call none of the core's algorithms.
#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <optional>
#include <ostream>
#include <utility>
#include <vector>

#include "core/box.h"

namespace zrefine::model {

inline int bits(int dims) { return dims == 1 ? 32 : 63 / dims; }
inline uint64_t domain_side(int dims) { return uint64_t{1} << bits(dims); }

/// Which dimension owns each bit of a key, beside the core's shape for the same.
class Layout {
 public:
  /// The regular one. Implicit, so that a number of dimensions can stand for it.
  Layout(int dims) : dims_(dims), key_bits_(dims * bits(dims)) {
    for (int bit = 0; bit < key_bits_; ++bit) owners_[bit] = bit % dims;
  }

  /// From the owner of the highest bit to that of the lowest.
  explicit Layout(const std::vector<uint8_t>& owners)
      : dims_(1 + *std::max_element(owners.begin(), owners.end())),
        key_bits_(static_cast<int>(owners.size())),
        shape_(std::make_shared<Shape>(Shape::from_owners(owners.data(), key_bits_).value())) {
    std::reverse_copy(owners.begin(), owners.end(), owners_.begin());
  }

  const Shape& shape() const { return shape_ ? *shape_ : Shape::of(dims_); }
  int dims() const { return dims_; }
  int key_bits() const { return key_bits_; }
  int owner(int bit) const { return owners_[bit]; }
  int bits_of(int dim) const {
    return static_cast<int>(std::count(owners_.begin(), owners_.begin() + key_bits_, dim));
  }
  uint64_t side(int dim) const { return uint64_t{1} << bits_of(dim); }

 private:
  int dims_;
  int key_bits_;
  std::array<uint8_t, 63> owners_{};
  std::shared_ptr<const Shape> shape_;
};

inline std::ostream& operator<<(std::ostream& out, const Layout& layout) {
  out << "owners ";
  for (int bit = layout.key_bits() - 1; bit >= 0; --bit) out << char('a' + layout.owner(bit));
  return out;
}

inline Key domain_keys(const Layout& layout) { return Key{1} << layout.key_bits(); }

inline Key key_of(const Layout& layout, Cell cell) {
  Key key = 0;
  for (int bit = 0; bit < layout.key_bits(); ++bit) {
    uint32_t& coordinate = cell[layout.owner(bit)];
    key |= Key{coordinate % 2} << bit;
    coordinate /= 2;
  }
  return key;
}

inline Cell cell_of(const Layout& layout, Key key) {
  Cell cell{};
  for (int bit = layout.key_bits() - 1; bit >= 0; --bit) {
    uint32_t& coordinate = cell[layout.owner(bit)];
    coordinate = coordinate * 2 + (key >> bit & 1);
  }
  return cell;
}

/// A box in biased coordinates.
struct Region {
  Layout layout = 1;
  Cell lo{};
  Cell hi{};

  int dims() const { return layout.dims(); }
  Box box() const { return {layout.shape(), key_of(layout, lo), key_of(layout, hi)}; }

  bool holds(const Cell& cell) const {
    for (int dim = 0; dim < dims(); ++dim) {
      if (cell[dim] < lo[dim] || cell[dim] > hi[dim]) return false;
    }
    return true;
  }
  bool holds(Key key) const { return key < domain_keys(layout) && holds(cell_of(layout, key)); }
};

inline Region region_between(const Layout& layout, Key first, Key last) {
  return {layout, cell_of(layout, first), cell_of(layout, last)};
}

inline Region whole_region(const Layout& layout) {
  return region_between(layout, 0, domain_keys(layout) - 1);
}

/// For a box of a regular shape.
inline Region region_of(const Box& box) {
  return region_between(box.shape().dims(), box.first(), box.last());
}

inline std::ostream& operator<<(std::ostream& out, const Region& region) {
  out << region.layout << ", biased box";
  for (int dim = 0; dim < region.dims(); ++dim) {
    out << ' ' << region.lo[dim] << ".." << region.hi[dim];
  }
  return out;
}

/// Calls visit(cell) for every cell of a small region.
template <typename Visit>
void for_each_cell(const Region& region, Visit visit) {
  Cell cell = region.lo;
  for (int dim = 0; dim < region.dims();) {
    visit(cell);
    for (dim = 0; dim < region.dims() && cell[dim] == region.hi[dim]; ++dim) {
      cell[dim] = region.lo[dim];
    }
    if (dim < region.dims()) ++cell[dim];
  }
}

/// Every key of a small region, ascending.
inline std::vector<Key> keys_of(const Region& region) {
  std::vector<Key> keys;
  for_each_cell(region, [&](const Cell& cell) { keys.push_back(key_of(region.layout, cell)); });
  std::sort(keys.begin(), keys.end());
  return keys;
}

using Runs = std::vector<std::pair<Key, Key>>;

/// The first and last key of each run of consecutive keys.
inline Runs runs_of(const std::vector<Key>& keys) {
  Runs runs;
  for (const Key key : keys) {
    if (runs.empty() || runs.back().second + 1 != key) runs.emplace_back(key, key);
    runs.back().second = key;
  }
  return runs;
}

/// How many of the 2^level keys from `first` on lie in `region`. They form a box of their own,
/// since `first` is a multiple of 2^level.
inline uint64_t keys_in_block(const Region& region, Key first, int level) {
  const Cell lo = cell_of(region.layout, first);
  const Cell hi = cell_of(region.layout, first + ((Key{1} << level) - 1));
  uint64_t count = 1;
  for (int dim = 0; dim < region.dims(); ++dim) {
    const int64_t side =
        int64_t{std::min(hi[dim], region.hi[dim])} - std::max(lo[dim], region.lo[dim]) + 1;
    count *= std::max<int64_t>(side, 0);
  }
  return count;
}

/// How many keys below `limit` lie in a region of any size.
inline uint64_t keys_below(const Region& region, Key limit) {
  limit = std::min(limit, domain_keys(region.layout));
  uint64_t count = 0;
  for (Key rest = limit; rest != 0; rest &= rest - 1) {
    count += keys_in_block(region, rest & (rest - 1), __builtin_ctzll(rest));
  }
  return count;
}

/// The first key from `from` on that is inside a region of any size, or else the first outside.
/// Skips the largest aligned blocks that hold no such key.
inline std::optional<Key> first_key(const Region& region, Key from, bool inside) {
  const int top = region.layout.key_bits();
  while (from < domain_keys(region.layout)) {
    int level = from == 0 ? top : __builtin_ctzll(from);
    while (keys_in_block(region, from, level) != (inside ? 0 : Key{1} << level)) {
      if (level-- == 0) return from;
    }
    from += Key{1} << level;
  }
  return inside ? std::nullopt : std::optional(from);
}

}  // namespace zrefine::model
