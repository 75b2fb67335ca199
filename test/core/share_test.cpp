#include "core/share.h"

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

}  // namespace
}  // namespace zrefine::model
