// The boxes and keys that the core's tests try. Seeds are fixed, so a failure repeats.
#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <cstdint>
#include <random>
#include <utility>
#include <vector>

#include "core/box.h"
#include "layouts.h"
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

/// Regular spaces of 1 to 4 dimensions: at the domain's bottom, across zero, and at its top.
inline std::vector<Region> small_regular_spaces() {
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

/// The regular ones, and the whole domain of every layout of up to 6 bits.
inline std::vector<Region> small_spaces() {
  std::vector<Region> spaces = small_regular_spaces();
  for (const Layout& layout : every_layout(6)) spaces.push_back(whole_region(layout));
  return spaces;
}

/// Calls visit(region, its keys ascending) for every box in `space`, until a test fails.
template <typename Visit>
void for_each_box(const Region& space, Visit visit) {
  std::vector<std::pair<Key, Cell>> cells;
  for (const Key key : keys_of(space)) cells.emplace_back(key, cell_of(space.layout, key));
  std::vector<Key> keys;
  for_each_cell(space, [&](const Cell& lo) {
    for_each_cell({space.layout, lo, space.hi}, [&](const Cell& hi) {
      if (testing::Test::HasFailure()) return;
      const Region region{space.layout, lo, hi};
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
  explicit Sampler(const Layout& layout)
      : layout_(layout), dims_(layout.dims()), last_(whole_region(layout).hi), engine_(dims_) {}

  const Layout& layout() const { return layout_; }

  uint64_t below(uint64_t limit) { return engine_() % limit; }

  /// Often at or near an edge of the domain, zero, or a multiple of a power of two.
  uint32_t coordinate(int dim) {
    const uint64_t last = last_[dim];
    const uint64_t offset = below(scale(dim));
    switch (below(6)) {
      case 0:
        return offset;
      case 1:
        return last - offset;
      case 2:
        return (last / 2 + 1 + offset) & last;
      case 3:
        return (last / 2 - offset) & last;
      case 4:
        return (below(last + 1) & ~(scale(dim) - 1)) ^ (below(2) == 0 ? 0 : last);
      default:
        return below(last + 1);
    }
  }

  Cell cell() {
    Cell cell{};
    for (int dim = 0; dim < dims_; ++dim) cell[dim] = coordinate(dim);
    return cell;
  }

  /// Of any size, with sides of very different lengths.
  Region region() {
    Region region{layout_};
    for (int dim = 0; dim < dims_; ++dim) set_side(region, dim, below(scale(dim)));
    return region;
  }

  /// Of at most `volume` keys.
  Region small_region(uint64_t volume) {
    Region region{layout_};
    const int start = static_cast<int>(below(dims_));
    for (int step = 0; step < dims_; ++step) {
      const int dim = (start + step) % dims_;
      const uint64_t extent =
          below(std::min({volume, scale(dim), uint64_t{256} / dims_ / dims_ + 1}));
      set_side(region, dim, extent);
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
      const int dim = static_cast<int>(below(dims_));
      const uint64_t choices[] = {region.lo[dim] - 1U, region.hi[dim] + 1U, coordinate(dim)};
      cell[dim] = choices[below(3)] & last_[dim];
    }
    return key_of(layout_, cell);
  }

 private:
  uint64_t scale(int dim) { return uint64_t{1} << below(layout_.bits_of(dim) + 1); }

  void set_side(Region& region, int dim, uint64_t extent) {
    const uint64_t anchor = coordinate(dim);
    const uint64_t lo = below(2) == 0 ? anchor : anchor - std::min(anchor, extent);
    region.lo[dim] = lo;
    region.hi[dim] = std::min<uint64_t>(lo + extent, last_[dim]);
  }

  Layout layout_;
  int dims_;
  Cell last_;
  std::mt19937_64 engine_;
};

/// Calls check(sampler) `times` times for each number of dimensions, until a test fails.
template <typename Check>
void repeat_in_regular_shapes(int times, Check check) {
  for (int dims = 1; dims <= kMaxDims; ++dims) {
    Sampler sampler(dims);
    for (int i = 0; i < times && !testing::Test::HasFailure(); ++i) check(sampler);
  }
}

/// The same for each of large_layouts().
template <typename Check>
void repeat_in_every_shape(int times, Check check) {
  for (const Layout& layout : large_layouts()) {
    Sampler sampler(layout);
    for (int i = 0; i < times && !testing::Test::HasFailure(); ++i) check(sampler);
  }
}

}  // namespace zrefine::model
