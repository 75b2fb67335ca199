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
  for (int dims = 1; dims <= kMaxDims; ++dims) {
    const Box box = Box::clip(Shape::of(dims), Bounds{}).value();
    EXPECT_EQ(box.first(), 0U);
    EXPECT_EQ(box.last(), domain_keys(dims) - 1);
    EXPECT_EQ(box, Box::whole(Shape::of(dims)));
  }
}

TEST(BoxTest, IsClippedAndNeverWrapped) {
  EXPECT_EQ(box_between({-2147483648, 3, 0, 0, 0, 0}, {5, 2147483647, 512, 0, 0, 0}),
            box_between({-512, 3, 0, 0, 0, 0}, {5, 511, 511, 0, 0, 0}));
  EXPECT_EQ(box_between({-(int64_t{1} << 40)}, {int64_t{1} << 40}), Box::whole(Shape::of(1)));
}

TEST(BoxTest, OneEmptySideEmptiesIt) {
  for (int dims = 1; dims <= kMaxDims; ++dims) {
    const auto half = static_cast<int64_t>(domain_side(dims) / 2);
    for (const Interval side : {Interval{1, 0}, {half, half + 5}, {-half - 5, -half - 1}}) {
      for (int dim = 0; dim < dims; ++dim) {
        Bounds bounds;
        bounds[dim] = side;
        EXPECT_FALSE(Box::clip(Shape::of(dims), bounds)) << side.lo << " in " << dims << "D";
      }
    }
  }
}

TEST(BoxTest, CornersOfRandomBounds) {
  repeat_in_every_shape(500, [](Sampler& sampler) {
    const Region region = sampler.region();
    const auto half = static_cast<int64_t>(domain_side(region.dims) / 2);
    Bounds bounds;
    for (int dim = 0; dim < region.dims; ++dim) {
      bounds[dim] = {region.lo[dim] - half, region.hi[dim] - half};
    }
    ASSERT_EQ(Box::clip(Shape::of(region.dims), bounds), region.box()) << region;
  });
}

TEST(BoxTest, IntersectionAndHullOfEveryPair) {
  const uint32_t zero = domain_side(2) / 2;
  const Region space{2, {zero - 2, zero - 2}, {zero + 1, zero + 2}};
  for_each_box(space, [&](const Region& a, const std::vector<Key>& a_keys) {
    for_each_box(space, [&](const Region& b, const std::vector<Key>& b_keys) {
      std::vector<Key> both;
      std::set_intersection(a_keys.begin(), a_keys.end(), b_keys.begin(), b_keys.end(),
                            std::back_inserter(both));
      std::optional<Box> expected;
      if (!both.empty()) expected = Box(Shape::of(2), both.front(), both.back());
      ASSERT_EQ(intersect(a.box(), b.box()), expected) << a << ", " << b;

      const Region around{2,
                          {std::min(a.lo[0], b.lo[0]), std::min(a.lo[1], b.lo[1])},
                          {std::max(a.hi[0], b.hi[0]), std::max(a.hi[1], b.hi[1])}};
      ASSERT_EQ(hull(a.box(), b.box()), around.box()) << a << ", " << b;
    });
  });
}

}  // namespace
}  // namespace zrefine::model
