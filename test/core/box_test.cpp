#include "core/box.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <iterator>
#include <vector>

#include "model.h"
#include "samples.h"

namespace zrefine::model {
namespace {

TEST(BoxTest, OpenSidesReachTheDomainsEdge) {
  for (const Layout& layout : large_layouts()) {
    const Box box = Box::clip(layout.shape(), Bounds{}).value();
    EXPECT_EQ(box.first(), 0U);
    EXPECT_EQ(box.last(), domain_keys(layout) - 1);
    EXPECT_EQ(box, Box::whole(layout.shape()));
  }
}

TEST(BoxTest, IsClippedAndNeverWrapped) {
  EXPECT_EQ(box_between({-2147483648, 3, 0, 0, 0, 0}, {5, 2147483647, 512, 0, 0, 0}),
            box_between({-512, 3, 0, 0, 0, 0}, {5, 511, 511, 0, 0, 0}));
  EXPECT_EQ(box_between({-(int64_t{1} << 40)}, {int64_t{1} << 40}), Box::whole(Shape::of(1)));
}

TEST(BoxTest, OneEmptySideEmptiesIt) {
  for (const Layout& layout : large_layouts()) {
    for (int dim = 0; dim < layout.dims(); ++dim) {
      const auto half = static_cast<int64_t>(layout.side(dim) / 2);
      for (const Interval side : {Interval{1, 0}, {half, half + 5}, {-half - 5, -half - 1}}) {
        Bounds bounds;
        bounds[dim] = side;
        EXPECT_FALSE(Box::clip(layout.shape(), bounds)) << side.lo << " in " << layout;
      }
    }
  }
}

TEST(BoxTest, EqualsOnlyABoxOfAnEqualShape) {
  const Layout layout({0, 0, 1});
  EXPECT_EQ(Box::whole(layout.shape()), Box::whole(Layout({0, 0, 1}).shape()));
  EXPECT_FALSE(Box::whole(layout.shape()) == Box::whole(Layout({0, 1, 0}).shape()));
}

TEST(BoxTest, CornersOfRandomBounds) {
  repeat_in_every_shape(500, [](Sampler& sampler) {
    const Region region = sampler.region();
    Bounds bounds;
    for (int dim = 0; dim < region.dims(); ++dim) {
      const auto half = static_cast<int64_t>(region.layout.side(dim) / 2);
      bounds[dim] = {region.lo[dim] - half, region.hi[dim] - half};
    }
    ASSERT_EQ(Box::clip(region.layout.shape(), bounds), region.box()) << region;
  });
}

void check_every_pair(const Region& space) {
  for_each_box(space, [&](const Region& a, const std::vector<Key>& a_keys) {
    for_each_box(space, [&](const Region& b, const std::vector<Key>& b_keys) {
      std::vector<Key> both;
      std::set_intersection(a_keys.begin(), a_keys.end(), b_keys.begin(), b_keys.end(),
                            std::back_inserter(both));
      std::optional<Box> expected;
      if (!both.empty()) expected = Box(space.layout.shape(), both.front(), both.back());
      ASSERT_EQ(intersect(a.box(), b.box()), expected) << a << ", " << b;

      Region around = a;
      for (int dim = 0; dim < space.dims(); ++dim) {
        around.lo[dim] = std::min(a.lo[dim], b.lo[dim]);
        around.hi[dim] = std::max(a.hi[dim], b.hi[dim]);
      }
      ASSERT_EQ(hull(a.box(), b.box()), around.box()) << a << ", " << b;
    });
  });
}

TEST(BoxTest, IntersectionAndHullOfEveryPair) {
  const uint32_t zero = domain_side(2) / 2;
  check_every_pair({2, {zero - 2, zero - 2}, {zero + 1, zero + 2}});
  for (const Layout& layout : every_layout(4)) check_every_pair(whole_region(layout));
}

}  // namespace
}  // namespace zrefine::model
