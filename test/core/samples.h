// The boxes and keys that the core's tests try. Seeds are fixed, so a failure repeats.
#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <cstdint>
#include <random>
#include <utility>
#include <vector>

#include "core/box.h"
#include "model.h"

namespace zrefine::model {

/// The box between two points, as a user would write it.
inline Box box_between(const std::vector<int64_t>& lo, const std::vector<int64_t>& hi) {
  Bounds bounds;
  for (size_t dim = 0; dim < lo.size(); ++dim) bounds[dim] = {lo[dim], hi[dim]};
  return Box::clip(Shape::of(static_cast<int>(lo.size())), bounds).value();
}

/// Stops after more ranges than any test expects, so that an endless cursor fails and never hangs.
template <typename Cursor>
Runs walk(Cursor cursor) {
  Runs runs;
  for (; cursor.valid() && runs.size() < 100000; cursor.next()) {
    runs.emplace_back(cursor.range().first, cursor.range().last);
  }
  return runs;
}

/// Small spaces of 1 to 4 dimensions: at the domain's bottom, across zero, and at its top.
inline std::vector<Region> small_spaces() {
  std::vector<Region> spaces;
  for (const auto& [dims, side] : {std::pair{1, 32}, {2, 16}, {3, 6}, {4, 4}}) {
    const uint64_t size = domain_side(dims);
    for (const uint64_t start : {uint64_t{0}, (size - side) / 2, size - side}) {
      Region space{dims};
      std::fill_n(space.lo.begin(), dims, start);
      std::fill_n(space.hi.begin(), dims, start + side - 1);
      spaces.push_back(space);
    }
  }
  return spaces;
}

/// Calls visit(region, its keys ascending) for every box in `space`, until a test fails.
template <typename Visit>
void for_each_box(const Region& space, Visit visit) {
  std::vector<std::pair<Key, Cell>> cells;
  for (const Key key : keys_of(space)) cells.emplace_back(key, cell_of(space.dims, key));
  std::vector<Key> keys;
  for_each_cell(space, [&](const Cell& lo) {
    for_each_cell({space.dims, lo, space.hi}, [&](const Cell& hi) {
      if (testing::Test::HasFailure()) return;
      const Region region{space.dims, lo, hi};
      keys.clear();
      for (const auto& [key, cell] : cells) {
        if (region.holds(cell)) keys.push_back(key);
      }
      visit(region, keys);
    });
  });
}

/// Uses only the engine's raw output, which is the same in every standard library.
class Sampler {
 public:
  explicit Sampler(int dims) : dims_(dims), last_(domain_side(dims) - 1), engine_(dims) {}

  uint64_t below(uint64_t limit) { return engine_() % limit; }

  /// Often at or near an edge of the domain, zero, or a multiple of a power of two.
  uint32_t coordinate() {
    const uint64_t offset = below(scale());
    switch (below(6)) {
      case 0:
        return offset;
      case 1:
        return last_ - offset;
      case 2:
        return (last_ / 2 + 1 + offset) & last_;
      case 3:
        return (last_ / 2 - offset) & last_;
      case 4:
        return (below(last_ + 1) & ~(scale() - 1)) ^ (below(2) == 0 ? 0 : last_);
      default:
        return below(last_ + 1);
    }
  }

  Cell cell() {
    Cell cell{};
    for (int dim = 0; dim < dims_; ++dim) cell[dim] = coordinate();
    return cell;
  }

  /// Of any size, with sides of very different lengths.
  Region region() {
    Region region{dims_};
    for (int dim = 0; dim < dims_; ++dim) set_side(region, dim, below(scale()));
    return region;
  }

  /// Of at most `volume` keys.
  Region small_region(uint64_t volume) {
    Region region{dims_};
    const int start = static_cast<int>(below(dims_));
    for (int step = 0; step < dims_; ++step) {
      const uint64_t extent = below(std::min({volume, scale(), uint64_t{256} / dims_ / dims_ + 1}));
      set_side(region, (start + step) % dims_, extent);
      volume /= extent + 1;
    }
    return region;
  }

  /// Mostly inside or just beside `region`, where a uniform key would almost never fall.
  Key key_near(const Region& region) {
    Cell cell{};
    for (int dim = 0; dim < dims_; ++dim) {
      const uint64_t side = uint64_t{region.hi[dim]} - region.lo[dim] + 1;
      cell[dim] = below(4) == 0 ? region.hi[dim] : region.lo[dim] + below(side);
    }
    for (uint64_t strays = below(3); strays > 0; --strays) {
      const uint64_t dim = below(dims_);
      const uint64_t choices[] = {region.lo[dim] - 1U, region.hi[dim] + 1U, coordinate()};
      cell[dim] = choices[below(3)] & last_;
    }
    return key_of(dims_, cell);
  }

 private:
  uint64_t scale() { return uint64_t{1} << below(bits(dims_) + 1); }

  void set_side(Region& region, int dim, uint64_t extent) {
    const uint64_t anchor = coordinate();
    const uint64_t lo = below(2) == 0 ? anchor : anchor - std::min(anchor, extent);
    region.lo[dim] = lo;
    region.hi[dim] = std::min(lo + extent, last_);
  }

  int dims_;
  uint64_t last_;
  std::mt19937_64 engine_;
};

/// Calls check(sampler) `times` times for each number of dimensions, until a test fails.
template <typename Check>
void repeat_in_every_shape(int times, Check check) {
  for (int dims = 1; dims <= kMaxDims; ++dims) {
    Sampler sampler(dims);
    for (int i = 0; i < times && !testing::Test::HasFailure(); ++i) check(sampler);
  }
}

}  // namespace zrefine::model
