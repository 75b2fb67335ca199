#include "core/knots.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cfloat>
#include <functional>
#include <numeric>
#include <random>
#include <vector>

namespace zrefine {
namespace {

using Integers = std::vector<int64_t>;

template <typename T>
std::vector<T> knots_of(std::vector<T> sample) {
  sample.resize(choose_knots(sample.data(), static_cast<int>(sample.size())));
  return sample;
}

/// 0 to 800, and `copies` of `extra`.
Integers ramp_with(int copies, int64_t extra) {
  Integers sample(801);
  std::iota(sample.begin(), sample.end(), 0);
  sample.insert(sample.end(), copies, extra);
  return sample;
}

TEST(Knots, AreQuantiles) {
  EXPECT_EQ(knots_of(ramp_with(0, 0)), (Integers{0, 100, 200, 300, 400, 500, 600, 700, 800}));
}

TEST(Knots, AreAllTheValuesOfAColumnWithFew) {
  EXPECT_EQ(knots_of(Integers{7, 7, 7}), Integers{7});
  Integers ratings(1000, 5);
  ratings.insert(ratings.end(), {3, 1, 4, 2});
  EXPECT_EQ(knots_of(ratings), (Integers{1, 2, 3, 4, 5}));
}

TEST(Knots, SpendOneOnACommonValue) {
  const Integers knots = knots_of(ramp_with(9000, 333));
  EXPECT_EQ(std::count(knots.begin(), knots.end(), 333), 1);
  EXPECT_GE(knots.size(), 8U);
}

TEST(Knots, LeaveOutliersToTheTails) {
  EXPECT_LE(knots_of(ramp_with(1, INT64_MAX)).back(), 800);
  EXPECT_GE(knots_of(ramp_with(1, INT64_MIN)).front(), 0);
}

TEST(Knots, AreAscendingValuesOfAnySample) {
  std::mt19937_64 random(1);
  for (int round = 0; round < 2000; ++round) {
    std::vector<double> pool = {-DBL_MAX, -0.0, 0.0, DBL_MAX};
    pool.resize(1 + random() % 30);
    for (size_t i = 4; i < pool.size(); ++i) pool[i] = static_cast<double>(random() >> (2 * i));
    std::shuffle(pool.begin(), pool.end(), random);
    std::vector<double> sample(1 + random() % 200);
    for (double& value : sample) {
      const size_t commonest = 1 + random() % pool.size();
      value = pool[random() % commonest];
    }

    const std::vector<double> knots = knots_of(sample);
    ASSERT_GE(knots.size(), 1U);
    ASSERT_LE(knots.size(), size_t{kMaxKnots});
    ASSERT_EQ(std::adjacent_find(knots.begin(), knots.end(), std::greater_equal<>()), knots.end());
    for (const double knot : knots) ASSERT_GT(std::count(sample.begin(), sample.end(), knot), 0);
  }
}

}  // namespace
}  // namespace zrefine
