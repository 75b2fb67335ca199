#include "core/histogram.h"

#include <gtest/gtest.h>

#include <vector>

#include "model.h"
#include "samples.h"

namespace zrefine::model {
namespace {

/// As ANALYZE would make it, of a table with every point of `data`.
std::vector<Key> histogram_of(const Region& data) {
  const std::vector<Key> keys = keys_of(data);
  std::vector<Key> quantiles(101);
  for (size_t i = 0; i < quantiles.size(); ++i) quantiles[i] = keys[i * (keys.size() - 1) / 100];
  return quantiles;
}

TEST(ShareInBox, IsNearTheTruthForDataAcrossZero) {
  const auto zero = static_cast<uint32_t>(domain_side(2) / 2);
  const auto quantiles = histogram_of({2, {zero - 150, zero - 50}, {zero + 149, zero + 249}});
  const auto share = [&](const Box& box) {
    return share_in_box(box, quantiles.data(), quantiles.size());
  };
  for (const int side : {3, 30, 140}) {
    const double truth = side * side / 90000.0;
    EXPECT_NEAR(share(box_between({-1, -1}, {side - 2, side - 2})), truth, truth / 4);
  }
  EXPECT_EQ(share(box_between({1000, 0}, {2000, 10})), 0);
  EXPECT_DOUBLE_EQ(share(Box::whole(Shape::of(2))), 1);
}

TEST(ShareInBox, IsNearTheTruthWithAxesOfUnequalLength) {
  const Layout layout({0, 1, 2, 0, 2, 0, 2, 0, 2, 0, 2, 0, 0, 0, 0, 0});
  const auto quantiles = histogram_of({layout, {100, 0, 0}, {1023, 1, 31}});
  const Box box = Region{layout, {700, 1, 5}, {1023, 1, 31}}.box();
  const double truth = 324 * 27 / (924 * 64.0);
  EXPECT_NEAR(share_in_box(box, quantiles.data(), quantiles.size()), truth, truth / 20);
}

TEST(ShareInBox, IsAShareInEveryShape) {
  repeat_in_every_shape(20, [](Sampler& sampler) {
    const auto quantiles = histogram_of(sampler.small_region(500));
    const auto share = [&](const Region& region) {
      return share_in_box(region.box(), quantiles.data(), quantiles.size());
    };
    ASSERT_DOUBLE_EQ(share(whole_region(sampler.layout())), 1) << sampler.layout();
    const double part = share(sampler.region());
    ASSERT_TRUE(part >= 0 && part <= 1) << sampler.layout();
  });
}

}  // namespace
}  // namespace zrefine::model
