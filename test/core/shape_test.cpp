#include "core/shape.h"

#include <gtest/gtest.h>

#include <limits>
#include <numeric>
#include <vector>

#include "layouts.h"
#include "model.h"

namespace zrefine::model {
namespace {

std::optional<Shape> shape_from(const std::vector<uint8_t>& owners) {
  return Shape::from_owners(owners.data(), static_cast<int>(owners.size()));
}

TEST(ShapeTest, BitsOfEachCoordinate) {
  const int expected[] = {32, 31, 21, 15, 12, 10, 9, 7, 7, 6, 5, 5, 4, 4, 4, 3};
  for (int dims = 1; dims <= kMaxDims; ++dims) {
    const Shape& shape = Shape::of(dims);
    const int64_t half = int64_t{1} << (expected[dims - 1] - 1);
    EXPECT_EQ(shape.bits(), expected[dims - 1]);
    EXPECT_TRUE(shape.holds(-half) && shape.holds(half - 1));
    EXPECT_FALSE(shape.holds(-half - 1) || shape.holds(half));
    EXPECT_EQ(shape.last_key(), domain_keys(dims) - 1);
  }
}

TEST(ShapeTest, OnlyKeysConvertFromSql) {
  for (const Layout& layout : large_layouts()) {
    const Shape& shape = layout.shape();
    const int64_t first = shape.to_sql(0);
    const int64_t last = shape.to_sql(shape.last_key());
    EXPECT_EQ(shape.from_sql(first), 0U);
    EXPECT_EQ(shape.from_sql(last), shape.last_key());
    EXPECT_EQ(shape.to_sql(shape.last_key() + 1), last + 1);
    for (const int64_t value : {first - 1, last + 1, std::numeric_limits<int64_t>::min(),
                                std::numeric_limits<int64_t>::max()}) {
      EXPECT_EQ(shape.from_sql(value), std::nullopt) << value << " in " << layout;
    }
  }
}

TEST(ShapeTest, OwnersRunFromTheHighestBit) {
  const Shape shape = shape_from({0, 1, 2, 0, 2, 0}).value();
  EXPECT_EQ(shape.dims(), 3);
  EXPECT_EQ(shape.last_key(), 0b111111U);
  EXPECT_EQ(shape.mask(0), 0b100101U);
  EXPECT_EQ(shape.mask(1), 0b010000U);
  EXPECT_EQ(shape.mask(2), 0b001010U);
  EXPECT_EQ(shape.to_sql(0b111000), 0);
  EXPECT_FALSE(shape.period() != 0 || shape.regular());
}

TEST(ShapeTest, EachAxisHasItsOwnBits) {
  for (const Layout& layout : large_layouts()) {
    for (int dim = 0; dim < layout.dims(); ++dim) {
      const Axis axis = layout.shape().axis(dim);
      const auto half = static_cast<int64_t>(layout.side(dim) / 2);
      EXPECT_TRUE(axis.holds(-half) && axis.holds(half - 1)) << layout;
      EXPECT_FALSE(axis.holds(-half - 1) || axis.holds(half)) << layout;
      EXPECT_EQ(axis.bias(half - 1), axis.last_cell()) << layout;
      EXPECT_EQ(axis.unbias(0), -half) << layout;
      EXPECT_EQ(axis.coordinate_of(INT32_MIN), -half) << layout;
      EXPECT_EQ(axis.coordinate_of(INT32_MAX), half - 1) << layout;
    }
  }
}

TEST(ShapeTest, RegularOwnersGiveTheRegularShape) {
  for (int dims = 1; dims <= kMaxDims; ++dims) {
    std::vector<uint8_t> owners;
    for (int bit = dims * bits(dims) - 1; bit >= 0; --bit) owners.push_back(bit % dims);
    const Shape same = shape_from(owners).value();
    EXPECT_TRUE(same == Shape::of(dims) && same.regular() && same.period() == dims) << dims;

    owners.pop_back();
    const Shape shorter = shape_from(owners).value();
    EXPECT_TRUE(shorter != same && !shorter.regular() && shorter.period() == dims) << dims;
  }
}

TEST(ShapeTest, RefusesOwnersThatMakeNoKey) {
  EXPECT_FALSE(shape_from({}));
  EXPECT_FALSE(shape_from({0, 2}));

  std::vector<uint8_t> owners(32, 0);
  EXPECT_TRUE(shape_from(owners));
  owners.push_back(0);
  EXPECT_FALSE(shape_from(owners));
  owners.pop_back();
  owners.resize(63, 1);
  EXPECT_TRUE(shape_from(owners));
  owners.push_back(1);
  EXPECT_FALSE(shape_from(owners));

  owners.resize(kMaxDims);
  std::iota(owners.begin(), owners.end(), 0);
  EXPECT_TRUE(shape_from(owners));
  owners.push_back(kMaxDims);
  EXPECT_FALSE(shape_from(owners));
}

}  // namespace
}  // namespace zrefine::model
