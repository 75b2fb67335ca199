#include "core/sweep.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>
#include <vector>

#include "model.h"
#include "samples.h"

namespace zrefine::model {
namespace {

/// The cells that a region spans of one dimension, in the order in which their rows are wanted.
std::vector<uint32_t> cells_in_order(const Region& region, int dim, bool descending,
                                     bool moves_null) {
  std::vector<uint32_t> cells(region.hi[dim] - region.lo[dim] + 1);
  std::iota(cells.begin(), cells.end(), region.lo[dim]);
  if (moves_null && cells.back() == region.layout.side(dim) - 1) {
    std::rotate(cells.begin(), cells.end() - 1, cells.end());
  }
  if (descending) std::reverse(cells.begin(), cells.end());
  return cells;
}

/// Takes slabs and bulks at random, and often stops short of their ends, as a narrowed round does.
std::vector<uint32_t> cells_swept(Sweep sweep, const Region& region, Sampler& sampler) {
  const Axis axis = region.layout.shape().axis(sweep.dim());
  std::vector<uint32_t> cells;
  while (!sweep.is_done() && cells.size() < 100000) {
    if (sampler.below(4) == 0) {
      const int64_t last = sweep.next_slab().last;
      const bool is_thinner = sweep.thin_out();
      EXPECT_EQ(is_thinner, sweep.next_slab().last != last);
      // Or a round could be given up for ever.
      EXPECT_FALSE(sweep.thin_out());
    }
    Ranks ranks = sampler.below(3) == 0 ? sweep.next_bulk() : sweep.next_slab();
    EXPECT_EQ(ranks.first, sweep.position());
    EXPECT_LE(ranks.first, ranks.last);
    if (testing::Test::HasFailure()) break;
    const auto within = [&] {
      return ranks.first + static_cast<int64_t>(sampler.below(ranks.last - ranks.first + 1));
    };
    if (sampler.below(2) == 0) ranks.last = within();

    const Interval window = sweep.coordinates_of(ranks);
    EXPECT_EQ(window.hi - window.lo, ranks.last - ranks.first);
    for (int64_t rank = ranks.first; rank <= ranks.last; ++rank) {
      const int64_t coordinate = sweep.coordinate_of(rank);
      EXPECT_TRUE(window.lo <= coordinate && coordinate <= window.hi);
      Cell cell = region.lo;
      cell[sweep.dim()] = axis.bias(coordinate);
      EXPECT_EQ(sweep.rank_of(key_of(region.layout, cell)), rank);
      cells.push_back(cell[sweep.dim()]);
    }
    sweep.pass(ranks.last, sampler.below(3) == 0 ? ranks.last + 1 : within());
  }
  return cells;
}

void check_every_order(const Region& region, int dim, Sampler& sampler) {
  for (const bool descending : {false, true}) {
    for (const bool moves_null : {false, true}) {
      const int slab_bits = static_cast<int>(sampler.below(region.layout.bits_of(dim) + 2));
      const Sweep sweep(region.box(), dim, descending, moves_null, slab_bits);
      ASSERT_EQ(cells_swept(sweep, region, sampler),
                cells_in_order(region, dim, descending, moves_null))
          << region << ", dimension " << dim << ", " << descending << moves_null;
    }
  }
}

TEST(SweepTest, MeetsEachCellOnceAndInOrderInSmallLayouts) {
  for (const Layout& layout : every_layout(4)) {
    Sampler sampler(layout);
    for_each_box(whole_region(layout), [&](const Region& region, const std::vector<Key>&) {
      for (int dim = 0; dim < layout.dims(); ++dim) check_every_order(region, dim, sampler);
    });
  }
}

TEST(SweepTest, MeetsEachCellOnceAndInOrderInEveryShape) {
  int with_null = 0;
  repeat_in_every_shape(40, [&](Sampler& sampler) {
    Region region = sampler.region();
    const int dim = static_cast<int>(sampler.below(region.dims()));
    region.lo[dim] = region.hi[dim] - std::min<uint32_t>(region.hi[dim], sampler.below(200));
    with_null += region.hi[dim] == region.layout.side(dim) - 1;
    check_every_order(region, dim, sampler);
  });
  EXPECT_GT(with_null, 100);
}

// Each round is a pass over leaves, even where it finds nothing.
TEST(SweepTest, CrossesAnyStretchInAsManyStepsAsItsAxisHasBits) {
  repeat_in_every_shape(20, [](Sampler& sampler) {
    const Region region = sampler.below(4) == 0 ? whole_region(sampler.layout()) : sampler.region();
    const int dim = static_cast<int>(sampler.below(region.dims()));
    const int bits = region.layout.bits_of(dim);
    for (const bool in_bulk : {false, true}) {
      Sweep sweep(region.box(), dim, sampler.below(2) == 0, sampler.below(2) == 0, bits);
      int64_t passed = 0;
      for (int steps = 0; !sweep.is_done(); ++steps) {
        ASSERT_LE(steps, bits + 1) << region;
        const Ranks ranks = in_bulk ? sweep.next_bulk() : sweep.next_slab();
        passed += ranks.last - ranks.first + 1;
        sweep.pass(ranks.last, in_bulk ? ranks.first : ranks.last + 1);
      }
      ASSERT_EQ(passed, int64_t{region.hi[dim]} - region.lo[dim] + 1) << region;
    }
  });
}

}  // namespace
}  // namespace zrefine::model
