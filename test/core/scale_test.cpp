#include "core/scale.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <cstring>
#include <random>
#include <set>
#include <tuple>
#include <vector>

namespace zrefine {
namespace {

using Random = std::mt19937_64;
using Integers = std::vector<int64_t>;
using Reals = std::vector<double>;

template <typename T>
Place place(const std::vector<T>& knots, typename std::vector<T>::value_type value) {
  return Scale<T>(knots.data(), static_cast<int>(knots.size()), 1).place(value);
}

int leading(Place place, int bits) { return place >> (32 - bits); }

// Every magnitude is as likely as any other, and the extremes are common.
void draw(Random& random, int64_t& value) {
  const Integers edges = {INT64_MIN, INT64_MIN + 1, -1, 0, 1LL << 53, INT64_MAX - 1, INT64_MAX};
  const auto bits = static_cast<int64_t>(random());
  value = random() % 4 == 0 ? edges[random() % edges.size()] : bits >> (random() % 64);
}

void draw(Random& random, double& value) {
  const Reals edges = {0, DBL_TRUE_MIN, 2 * DBL_TRUE_MIN, DBL_MIN, 1, DBL_MAX / 2, DBL_MAX};
  const uint64_t bits = random();
  std::memcpy(&value, &bits, sizeof value);
  if (random() % 2 == 0) value = std::ldexp(static_cast<double>(bits), -60);
  if (!std::isfinite(value) || random() % 4 == 0) value = edges[random() % edges.size()];
  if (random() % 2 == 0) value = -value;
}

Integers with_neighbours(int64_t value) {
  return {value - (value > INT64_MIN ? 1 : 0), value, value + (value < INT64_MAX ? 1 : 0)};
}

Reals with_neighbours(double value) {
  return {std::nextafter(value, -HUGE_VAL), value, std::nextafter(value, HUGE_VAL)};
}

template <typename T>
void expect_never_decreases() {
  Random random(1);
  for (int round = 0; round < 3000; ++round) {
    // Repeats stay in, as they do for numeric knots that share a double.
    std::vector<T> knots(1 + random() % 10);
    for (T& knot : knots) draw(random, knot);
    std::sort(knots.begin(), knots.end());

    std::vector<T> seeds(60);
    for (T& seed : seeds) draw(random, seed);
    for (const T knot : knots) seeds.insert(seeds.end(), {knot, knot / 2 + knots.back() / 2});
    std::vector<T> values;
    for (const T seed : seeds) {
      for (const T value : with_neighbours(seed)) values.push_back(value);
    }
    std::sort(values.begin(), values.end());

    Place previous = kMinPlace;
    for (const T value : values) {
      const Place current = place(knots, value);
      ASSERT_LE(previous, current) << value << " on " << testing::PrintToString(knots);
      ASSERT_LT(current, kMaxPlace);
      previous = current;
    }
  }
}

TEST(Scale, NeverDecreasesOverIntegers) { expect_never_decreases<int64_t>(); }
TEST(Scale, NeverDecreasesOverDoubles) { expect_never_decreases<double>(); }

TEST(Scale, NeverDecreasesWhereATailChangesItsCurve) {
  const Reals knots = {0, 1};
  for (int octave = 0; octave < 1020; ++octave) {
    const double bend = 1 + 4 * (std::ldexp(1, octave) - 1);
    for (const double step : {1e-15, 1e-9, 1e-6}) {
      EXPECT_LE(place(knots, bend * (1 - step)), place(knots, bend));
      EXPECT_LE(place(knots, bend), place(knots, bend * (1 + step)));
    }
  }
}

TEST(Scale, KnownAnswers) {
  const Integers knots = {0, 10, 1000};
  EXPECT_EQ(place(knots, 0), -0x70000000);
  EXPECT_EQ(place(knots, 5), -0x4C000000);
  EXPECT_EQ(place(knots, 10), -0x28000000);
  EXPECT_EQ(place(knots, 1000), 0x20000000);
  EXPECT_EQ(place(knots, 5000), 0x40080000);
  EXPECT_EQ(place(knots, 13000), 0x50040000);
  EXPECT_EQ(place(knots, -4000), -0x78080000);
  EXPECT_EQ(place(Integers{7}, 7), -0x28000000);
}

TEST(Scale, OrdersSpecialDoublesAsPostgresDoes) {
  const Reals knots = {-1, 0, 1};
  EXPECT_EQ(place(knots, -0.0), place(knots, 0.0));
  EXPECT_LT(place(knots, HUGE_VAL), place(knots, NAN));
  EXPECT_EQ(place(knots, -NAN), kMaxPlace);
}

TEST(Scale, KeepsNullApartInThreeBits) { EXPECT_LT(leading(kMaxPlace, 3), leading(kNullPlace, 3)); }

TEST(Scale, GivesIntervalsEqualShares) {
  const Reals knots = {-DBL_MAX, -1, 0, DBL_TRUE_MIN, 3, 1e9, 1e300, DBL_MAX};
  const Place share = place(knots, knots[1]) - place(knots, knots[0]);
  for (size_t i = 1; i < knots.size(); ++i) {
    EXPECT_EQ(place(knots, knots[i]) - place(knots, knots[i - 1]), share);
  }
}

TEST(Scale, StaysLinearWhereDifferencesOverflowOrRound) {
  const Place middle = place(Integers{0, 2}, 1);
  EXPECT_EQ(place(Integers{INT64_MIN, INT64_MAX}, 0), middle);
  EXPECT_EQ(place(Integers{INT64_MAX - 2, INT64_MAX}, INT64_MAX - 1), middle);
  EXPECT_EQ(place(Reals{-DBL_MAX, DBL_MAX}, 0), middle);
  EXPECT_EQ(place(Reals{0, 2 * DBL_TRUE_MIN}, DBL_TRUE_MIN), middle);
}

TEST(Scale, ResolvesGrowth) {
  const Reals knots = {0, 1};
  const auto cells = [&knots](double from, double to, int bits) {
    return leading(place(knots, to), bits) - leading(place(knots, from), bits);
  };
  EXPECT_GT(cells(3, 4, 21), 65000);
  EXPECT_GT(cells(3, 4, 10), 30);
  EXPECT_GT(cells(99, 100, 21), 100);
  EXPECT_GT(cells(1e6, 2e6, 21), 500);
  EXPECT_GT(cells(1e100, 1e101, 21), 0);
}

TEST(Scale, SpreadsFewValuesOverTheLeadingBits) {
  EXPECT_NE(leading(place(Integers{0, 1}, 0), 1), leading(place(Integers{0, 1}, 1), 1));
  const Integers ratings = {1, 2, 3, 4, 5};
  std::set<int> cells;
  for (const int64_t rating : ratings) cells.insert(leading(place(ratings, rating), 3));
  EXPECT_EQ(cells.size(), ratings.size());
}

TEST(Scale, GivesEachKnotACellOfItsOwnInTwelveBits) {
  const Reals knots = {-3, 0, 0.1, 1e6};
  for (const double knot : knots) {
    std::set<int> cells;
    for (const double value : with_neighbours(knot)) cells.insert(leading(place(knots, value), 12));
    EXPECT_EQ(cells.size(), 3U) << knot;
  }
}

TEST(Decimal, NeverDecreasesAndIsZeroOnlyForZero) {
  Random random(2);
  const std::vector<uint16_t> edges = {0, 1, 9998, 9999, 9999};
  std::vector<Decimal> numbers(100000);
  for (Decimal& number : numbers) {
    number.weight = static_cast<int>(random() % 161) - 80;
    for (uint16_t& digit : number.digits) {
      digit = random() % 4 == 0 ? random() % 10000 : edges[random() % edges.size()];
    }
    number.digits[0] = std::max<uint16_t>(number.digits[0], 1);
  }
  const auto order = [](const Decimal& n) {
    return std::tie(n.weight, n.digits[0], n.digits[1], n.digits[2], n.digits[3], n.digits[4]);
  };
  std::sort(numbers.begin(), numbers.end(),
            [&order](const Decimal& a, const Decimal& b) { return order(a) < order(b); });

  EXPECT_EQ(to_double(Decimal{}), 0);
  double previous = DBL_MIN;
  for (Decimal& number : numbers) {
    const double current = to_double(number);
    ASSERT_LE(previous, current);
    number.negative = true;
    ASSERT_EQ(to_double(number), -current);
    previous = current;
  }
  EXPECT_TRUE(std::isfinite(previous));
}

}  // namespace
}  // namespace zrefine
