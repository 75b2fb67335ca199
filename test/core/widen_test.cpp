#include "core/widen.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <vector>

#include "core/count.h"
#include "model.h"
#include "samples.h"

namespace zrefine::model {
namespace {

// Costs are counted in units of 2^-63, so none is rounded.
using Cost = __uint128_t;
constexpr int kPlaces = 63;

Cost face_cost(const Region& region, int dim, bool upper) {
  const uint64_t face = upper ? region.hi[dim] : region.lo[dim];
  if (face == (upper ? domain_side(region.dims()) - 1 : 0)) return 0;
  Cost cost = Cost{1} << kPlaces;
  for (int other = 0; other < region.dims(); ++other) {
    if (other != dim) cost *= uint64_t{region.hi[other]} - region.lo[other] + 1;
  }
  int trailing = 0;
  while ((face >> trailing & 1) == (upper ? 1 : 0)) ++trailing;
  return cost >> ((region.dims() - 1) * trailing + dim);
}

Region widened(Region region, uint32_t threshold) {
  while (true) {
    // In the order that settles ties, since max_element returns the first of equals.
    std::vector<Cost> costs(2 * region.dims());
    Cost total = 0;
    for (int face = 0; face < 2 * region.dims(); ++face) {
      total += costs[face] = face_cost(region, face / 2, face % 2 == 1);
    }
    if (total <= Cost{threshold} << kPlaces) return region;

    const auto face = std::max_element(costs.begin(), costs.end()) - costs.begin();
    const bool upper = face % 2 == 1;
    uint32_t& coordinate = (upper ? region.hi : region.lo)[face / 2];
    uint32_t bit = 1;
    while (((coordinate & bit) != 0) == upper) bit *= 2;
    coordinate ^= bit;
  }
}

TEST(WidenTest, KnownAnswers) {
  // The paper's example, whose faces cost 12 in all.
  const Box box = box_between({3, 1}, {5, 6});
  EXPECT_EQ(widen(box, 12), box);
  EXPECT_EQ(widen(box, 11), box_between({2, 1}, {5, 6}));
  EXPECT_EQ(widen(box, 10), box_between({2, 1}, {5, 6}));
  EXPECT_EQ(widen(box_between({-100, 7, 33}, {-54, 53, 79}), 500),
            box_between({-100, 4, 32}, {-53, 55, 79}));
}

TEST(WidenTest, TieGoesToTheLowerFace) {
  // Both faces of x cost 4, and those of y cost 0.25 each.
  EXPECT_EQ(widen(box_between({1, 4}, {2, 7}), 8), box_between({0, 4}, {2, 7}));
}

TEST(WidenTest, ZeroTurnsItOff) {
  repeat_in_regular_shapes(50, [](Sampler& sampler) {
    const Region region = sampler.region();
    ASSERT_EQ(widen(region.box(), 0), region.box()) << region;
  });
}

TEST(WidenTest, FollowsTheRuleOnEveryBoxOfSmallSpaces) {
  for (const Region& space : small_regular_spaces()) {
    for_each_box(space, [](const Region& region, const std::vector<Key>& /*keys*/) {
      for (const uint32_t threshold : {3, 10}) {
        ASSERT_EQ(widen(region.box(), threshold), widened(region, threshold).box())
            << region << " at " << threshold;
      }
    });
  }
}

TEST(WidenTest, FollowsTheRuleOnRandomBoxes) {
  repeat_in_regular_shapes(200, [](Sampler& sampler) {
    const Region region = sampler.region();
    for (const uint32_t threshold : {1, 20, 500, 2147483647}) {
      ASSERT_EQ(widen(region.box(), threshold), widened(region, threshold).box())
          << region << " at " << threshold;
    }
  });
}

// The cost is an estimate and no bound, hence the slack.
TEST(WidenTest, KeepsTheBoxAndLeavesAboutThresholdRanges) {
  repeat_in_regular_shapes(500, [](Sampler& sampler) {
    const Region region = sampler.region();
    const Box wide = widen(region.box(), 500);
    const Region outer = region_of(wide);
    ASSERT_TRUE(outer.holds(region.lo) && outer.holds(region.hi)) << region;
    ASSERT_LE(count_ranges(wide), 1000U) << region;
    ASSERT_EQ(widen(wide, 500), wide) << region;
  });
}

}  // namespace
}  // namespace zrefine::model
