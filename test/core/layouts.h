// The assignments of bits to dimensions that the core's tests try.
#pragma once

#include <algorithm>
#include <cstdint>
#include <random>
#include <utility>
#include <vector>

#include "model.h"

namespace zrefine::model {

/// Every layout of 1 to `key_bits` bits, with its dimensions numbered as they first appear.
inline std::vector<Layout> every_layout(size_t key_bits) {
  std::vector<std::vector<uint8_t>> patterns = {{0}};
  for (size_t i = 0; patterns[i].size() < key_bits; ++i) {
    const int dims = 1 + *std::max_element(patterns[i].begin(), patterns[i].end());
    for (int owner = 0; owner <= dims; ++owner) {
      std::vector<uint8_t> longer = patterns[i];
      longer.push_back(owner);
      patterns.push_back(longer);
    }
  }
  return {patterns.begin(), patterns.end()};
}

/// Seeded. Half have every bit that they can. A third have their bits dealt in turn, until each
/// dimension has its share; the others have them shuffled, or in one run for each dimension.
inline Layout random_layout(int seed) {
  std::mt19937_64 engine(seed);
  const int dims = 1 + seed % kMaxDims;
  const int most = std::min(63, 32 * dims);
  std::vector<int> shares(dims, 1);
  for (int spare = engine() % 2 == 0 ? most - dims : engine() % (most - dims + 1); spare > 0;) {
    int& share = shares[engine() % dims];
    const int more = std::min({spare, 32 - share, 1 << engine() % 6});
    share += more;
    spare -= more;
  }
  std::vector<uint8_t> owners;
  for (int round = 0; round < 32; ++round) {
    for (int dim = 0; dim < dims; ++dim) {
      if (round < shares[dim]) owners.push_back(dim);
    }
  }
  if (seed % 3 == 1) std::sort(owners.rbegin(), owners.rend());
  for (size_t i = 1; seed % 3 == 2 && i < owners.size(); ++i) {
    std::swap(owners[i], owners[engine() % (i + 1)]);
  }
  return Layout(owners);
}

/// Each regular layout, a periodic one of 63 bits with as many dimensions, and random ones.
inline std::vector<Layout> large_layouts() {
  std::vector<Layout> layouts;
  for (int dims = 1; dims <= kMaxDims; ++dims) {
    layouts.emplace_back(dims);
    std::vector<uint8_t> owners(dims == 1 ? 31 : 63);
    for (size_t i = 0; i < owners.size(); ++i) owners[i] = i % dims;
    layouts.emplace_back(owners);
  }
  for (int seed = 0; seed < 3 * kMaxDims; ++seed) layouts.push_back(random_layout(seed));
  return layouts;
}

}  // namespace zrefine::model
