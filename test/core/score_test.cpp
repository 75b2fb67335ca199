// Whatever a row's real score is, the bounds of its box allow it.
#include <gtest/gtest.h>

#include <cfloat>
#include <optional>
#include <random>
#include <vector>

#include "core/cells.h"
#include "core/distances.h"
#include "core/sieve.h"
#include "layouts.h"

namespace zrefine {
namespace {

/// Absent for NULL.
using Value = std::optional<double>;

bool allows(Enclosure values, Value value) {
  return !value ? values.null : std::isnan(*value) ? values.nan : values.holds(*value);
}

bool sorts_before(double a, double b) { return std::isnan(b) ? !std::isnan(a) : a < b; }

class Scores : public testing::Test {
 protected:
  double uniform(double lo, double hi) { return std::uniform_real_distribution(lo, hi)(engine_); }

  Value any_value() {
    const std::vector<Value> odd = {0,       -0.0,     1,         -1,  DBL_MAX,     -DBL_MAX,
                                    DBL_MIN, INFINITY, -INFINITY, NAN, std::nullopt};
    if (engine_() % 3 == 0) return odd[engine_() % odd.size()];
    return uniform(-1, 1) * std::pow(10, uniform(-3, engine_() % 4 == 0 ? 200 : 3));
  }

  /// The value, and up to two others.
  Enclosure around(Value value) {
    Enclosure values;
    for (int more = static_cast<int>(engine_() % 3); more >= 0; --more, value = any_value()) {
      values.null |= !value;
      values.nan |= value && std::isnan(*value);
      if (!value || std::isnan(*value)) continue;
      values.lo = std::min(values.lo, *value);
      values.hi = std::max(values.hi, *value);
    }
    return loosened(values, kDoubles);
  }

  static constexpr Rounding kDoubles{0x1p-50};
  std::mt19937_64 engine_{15};  // NOLINT(cert-msc32-c,cert-msc51-cpp)
};

TEST_F(Scores, ArithmeticAllowsEveryResult) {
  for (int i = 0; i < 200000; ++i) {
    const Value a = any_value();
    const Value b = any_value();
    const Enclosure x = around(a);
    const Enclosure y = around(b);
    const auto check = [&](const char* name, Enclosure values, Value value) {
      EXPECT_TRUE(allows(loosened(values, kDoubles), value))
          << name << ' ' << a.value_or(42) << ' ' << b.value_or(42);
    };
    const auto strict = [&](double result) { return a && b ? Value(result) : std::nullopt; };
    const auto of_a = [&](double result) { return a ? Value(result) : std::nullopt; };
    const double p = a.value_or(0);
    const double q = b.value_or(0);
    check("+", sum_of(x, y), strict(p + q));
    check("-", sum_of(x, negation_of(y)), strict(p - q));
    check("*", product_of(x, y), strict(p * q));
    if (q != 0) check("/", quotient_of(x, y), strict(p / q));
    check("abs", size_of(x), of_a(std::abs(p)));
    check("square", square_of(x), of_a(p * p));
    if (!(p < 0)) check("sqrt", root_of(x), of_a(std::sqrt(p)));
    check("round", rounded(x), of_a(std::nearbyint(p)));
    check("trunc", truncated(x), of_a(std::trunc(p)));
    check("least", least_of(x, y), !a ? b : !b || sorts_before(p, q) ? a : b);
    check("greatest", greatest_of(x, y), !a ? b : !b || sorts_before(q, p) ? a : b);
    check("distance", distances_on_plane(x, y, {2, 3}, {-1, -1}),
          strict(std::hypot(p - 2.5, q + 1)));
    if (HasFailure()) return;
  }
}

TEST_F(Scores, PlacesFollowTheOrderOfValues) {
  for (int i = 0; i < 50000; ++i) {
    const double a = any_value().value_or(0);
    const double b = any_value().value_or(0);
    ASSERT_EQ(ScoreOrder{false}.place_of(a) < ScoreOrder{false}.place_of(b), sorts_before(a, b));
    ASSERT_EQ(ScoreOrder{true}.place_of(a) < ScoreOrder{true}.place_of(b), sorts_before(b, a));
  }
}

TEST_F(Scores, TheSphereHasNoEdges) {
  constexpr double kDegree = M_PI / 180;
  const auto crowded = [&](double limit) {
    const double inward = engine_() % 8 == 0 ? 0 : std::pow(10, uniform(-9, 0)) * limit;
    return (engine_() % 2 == 0 ? 1 : -1) * (limit - inward);
  };
  const auto span_around = [&](double at, double limit) {
    const double width = std::pow(10, uniform(-10, 2.5));
    return Enclosure{std::max(at - uniform(0, width), -limit),
                     std::min(at + uniform(0, width), limit)};
  };
  for (int i = 0; i < 100000; ++i) {
    const double lon = crowded(180) + 360 * static_cast<int>(engine_() % 2);
    const double lat = crowded(90);
    const double to_lon = crowded(180);
    const double to_lat = crowded(90);
    const double turn = (lon - to_lon) * kDegree;
    const double a = to_lat * kDegree;
    const double b = lat * kDegree;
    const double angle = std::atan2(
        std::hypot(std::cos(b) * std::sin(turn),
                   std::cos(a) * std::sin(b) - std::sin(a) * std::cos(b) * std::cos(turn)),
        std::sin(a) * std::sin(b) + std::cos(a) * std::cos(b) * std::cos(turn));
    const Enclosure wide =
        distances_on_sphere(span_around(lon, 720), span_around(lat, 90), to_lon, to_lat);
    const Enclosure exact = distances_on_sphere({lon, lon}, {lat, lat}, to_lon, to_lat);
    ASSERT_TRUE(loosened(wide, {0, 1e-14}).holds(angle)) << lon << ' ' << lat;
    ASSERT_LT(exact.hi - exact.lo, 1e-5);
  }
}

TEST_F(Scores, ACellKnowsItsNumbers) {
  int known = 0;
  for (int i = 0; i < 3000; ++i) {
    std::vector<double> knots = {uniform(-1, 1) * std::pow(10, uniform(-5, 16))};
    while (engine_() % 8 != 0) {
      knots.push_back(std::nextafter(knots.back() + std::pow(10, uniform(-9, 9)), INFINITY));
    }
    const NumberCells cells(Axis(2 + i % 31), knots.data(), static_cast<int>(knots.size()));
    for (int j = 0; j < 50; ++j) {
      const size_t index = engine_() % knots.size();
      const double next = knots[std::min(index + 1, knots.size() - 1)];
      const double number =
          j % 5 == 0 ? next : uniform(knots[index], std::nextafter(next, INFINITY));
      const uint32_t cell = cells.cell(number);
      const NumberCells::Piece piece = cells.piece_around(cell);
      if (!piece.holds(cell)) continue;
      ++known;
      ASSERT_TRUE(piece.least(cell) <= number && number <= piece.greatest(cell));
      ASSERT_LT(cells.cell(std::nextafter(piece.least(cell), -INFINITY)), cell);
      ASSERT_GT(cells.cell(std::nextafter(piece.greatest(cell), INFINITY)), cell);
    }
  }
  EXPECT_GT(known, 50000);
}

TEST_F(Scores, ShavingAndSiftingKeepEveryWantedKey) {
  for (int seed = 0; seed < 400; ++seed) {
    const model::Layout layout = model::random_layout(seed);
    const Shape& shape = layout.shape();
    const auto dims = static_cast<uint32_t>((engine_() & low_ones(shape.dims())) | 1);
    const Cell centre = decode(shape, engine_() & shape.last_key());
    auto judge = [&](const Cell& lo, const Cell& hi) {
      Enclosure sum{0, 0};
      for (int dim = 0; dim < shape.dims(); ++dim) {
        if ((dims >> dim & 1) == 0) continue;
        sum = sum_of(sum, size_of({1.0 * lo[dim] - centre[dim], 1.0 * hi[dim] - centre[dim]}));
      }
      return ScoreOrder{}.band_of(sum);
    };
    std::vector<Key> keys(200);
    for (Key& key : keys) key = engine_() & shape.last_key();
    std::sort(keys.begin(), keys.end());
    const auto place = [&](Key key) { return judge_keys(shape, key, key, judge).first; };
    const auto [first, last] = std::minmax({place(keys[7]), place(keys[90])});
    const Band wanted{seed % 2 == 0 ? 0 : first, seed % 2 == 0 ? first : last};

    const auto shaved = shave(Box::whole(shape), dims, wanted, judge);
    std::vector<int> taken(keys.size());
    const auto key_at = [&](int i) { return keys[i]; };
    const auto take = [&](int from, int to, Band /*scores*/) {
      while (from < to) ++taken[from++];
    };
    Sieve{shape, wanted, seed % 3 == 0, judge, key_at, take}.sift(0, 200);
    for (size_t i = 0; i < keys.size(); ++i) {
      const bool is_wanted = wanted.meets({place(keys[i]), place(keys[i])});
      ASSERT_EQ(taken[i], is_wanted ? 1 : 0);
      ASSERT_TRUE(!is_wanted || shaved->contains(keys[i]));
    }
  }
}

}  // namespace
}  // namespace zrefine
