// The definitions that the core is tested against, written to be obvious and not to be fast.
// They work on coordinates and single bits, and call none of the core's algorithms.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <ostream>
#include <utility>
#include <vector>

#include "core/box.h"

namespace zrefine::model {

inline int bits(int dims) { return dims == 1 ? 32 : 63 / dims; }
inline uint64_t domain_side(int dims) { return uint64_t{1} << bits(dims); }
inline Key domain_keys(int dims) { return Key{1} << (dims * bits(dims)); }

inline Key key_of(int dims, const Cell& cell) {
  Key key = 0;
  for (int bit = 0; bit < dims * bits(dims); ++bit) {
    key |= Key{cell[bit % dims] >> (bit / dims) & 1} << bit;
  }
  return key;
}

inline Cell cell_of(int dims, Key key) {
  Cell cell{};
  for (int bit = 0; bit < dims * bits(dims); ++bit) {
    cell[bit % dims] |= static_cast<uint32_t>(key >> bit & 1) << (bit / dims);
  }
  return cell;
}

/// A box in biased coordinates.
struct Region {
  int dims = 0;
  Cell lo{};
  Cell hi{};

  Box box() const { return {Shape::of(dims), key_of(dims, lo), key_of(dims, hi)}; }

  bool holds(const Cell& cell) const {
    for (int dim = 0; dim < dims; ++dim) {
      if (cell[dim] < lo[dim] || cell[dim] > hi[dim]) return false;
    }
    return true;
  }
  bool holds(Key key) const { return key < domain_keys(dims) && holds(cell_of(dims, key)); }
};

inline Region region_of(const Box& box) {
  const int dims = box.shape().dims();
  return {dims, cell_of(dims, box.first()), cell_of(dims, box.last())};
}

inline std::ostream& operator<<(std::ostream& out, const Region& region) {
  out << "biased box";
  for (int dim = 0; dim < region.dims; ++dim) {
    out << ' ' << region.lo[dim] << ".." << region.hi[dim];
  }
  return out;
}

/// Calls visit(cell) for every cell of a small region.
template <typename Visit>
void for_each_cell(const Region& region, Visit visit) {
  Cell cell = region.lo;
  for (int dim = 0; dim < region.dims;) {
    visit(cell);
    for (dim = 0; dim < region.dims && cell[dim] == region.hi[dim]; ++dim) {
      cell[dim] = region.lo[dim];
    }
    if (dim < region.dims) ++cell[dim];
  }
}

/// Every key of a small region, ascending.
inline std::vector<Key> keys_of(const Region& region) {
  std::vector<Key> keys;
  for_each_cell(region, [&](const Cell& cell) { keys.push_back(key_of(region.dims, cell)); });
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
  const Cell lo = cell_of(region.dims, first);
  const Cell hi = cell_of(region.dims, first + ((Key{1} << level) - 1));
  uint64_t count = 1;
  for (int dim = 0; dim < region.dims; ++dim) {
    const int64_t side =
        int64_t{std::min(hi[dim], region.hi[dim])} - std::max(lo[dim], region.lo[dim]) + 1;
    count *= std::max<int64_t>(side, 0);
  }
  return count;
}

/// How many keys below `limit` lie in a region of any size.
inline uint64_t keys_below(const Region& region, Key limit) {
  limit = std::min(limit, domain_keys(region.dims));
  uint64_t count = 0;
  for (Key rest = limit; rest != 0; rest &= rest - 1) {
    count += keys_in_block(region, rest & (rest - 1), __builtin_ctzll(rest));
  }
  return count;
}

/// The first key from `from` on that is inside a region of any size, or else the first outside.
/// Skips the largest aligned blocks that hold no such key.
inline std::optional<Key> first_key(const Region& region, Key from, bool inside) {
  const int top = region.dims * bits(region.dims);
  while (from < domain_keys(region.dims)) {
    int level = from == 0 ? top : __builtin_ctzll(from);
    while (keys_in_block(region, from, level) != (inside ? 0 : Key{1} << level)) {
      if (level-- == 0) return from;
    }
    from += Key{1} << level;
  }
  return inside ? std::nullopt : std::optional(from);
}

}  // namespace zrefine::model
