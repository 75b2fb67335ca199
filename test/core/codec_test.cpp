#include "core/codec.h"

#include <gtest/gtest.h>

#include <limits>
#include <string>
#include <vector>

#include "model.h"
#include "samples.h"

namespace zrefine::model {
namespace {

class CodecTest : public testing::TestWithParam<std::string> {
 protected:
  void SetUp() override {
    codec_ = GetParam() == "bmi2" ? bmi2_codec() : &portable_codec();
    if (codec_ == nullptr) GTEST_SKIP() << "this CPU has no BMI2";
  }

  int64_t sql_key(const std::vector<int64_t>& point) const {
    const Shape& shape = Shape::of(static_cast<int>(point.size()));
    Cell cell{};
    for (int dim = 0; dim < shape.dims(); ++dim) cell[dim] = shape.bias(point[dim]);
    return shape.to_sql(codec_->encode(shape, cell));
  }

  const Codec* codec_ = nullptr;
};

// The key is a stored format: none of these may ever change.
TEST_P(CodecTest, KnownKeys) {
  EXPECT_EQ(sql_key({2, 2}), 12);
  EXPECT_EQ(sql_key({5, 5}), 51);
  EXPECT_EQ(sql_key({1, 2, 3}), 53);
  EXPECT_EQ(sql_key({1, 2, 3, 4, 5, 6, 7, 8}), 2155374165);
  EXPECT_EQ(sql_key({-1, 0}), -768614336404564651);
  EXPECT_EQ(sql_key({0, -1}), -1537228672809129302);
  EXPECT_EQ(sql_key({-1, -1}), -2305843009213693953);
  EXPECT_EQ(sql_key(std::vector<int64_t>(6, -512)), -1134907106097364992);
  EXPECT_EQ(sql_key(std::vector<int64_t>(6, 511)), 18014398509481983);
  EXPECT_EQ(sql_key({-2147483648}), -2147483648);
  EXPECT_EQ(sql_key({2147483647}), 2147483647);
}

TEST_P(CodecTest, MovesEachBitToItsPlace) {
  for (int dims = 1; dims <= kMaxDims; ++dims) {
    for (Key key = 1; key < domain_keys(dims); key *= 2) {
      ASSERT_EQ(codec_->decode(Shape::of(dims), key), cell_of(dims, key));
      ASSERT_EQ(codec_->encode(Shape::of(dims), cell_of(dims, key)), key) << dims << "D";
    }
  }
}

TEST_P(CodecTest, MatchesTheDefinitionOnRandomCells) {
  for (int dims = 1; dims <= kMaxDims; ++dims) {
    Sampler sampler(dims);
    for (int i = 0; i < 5000; ++i) {
      const Cell cell = sampler.cell();
      const Key key = key_of(dims, cell);
      ASSERT_EQ(codec_->encode(Shape::of(dims), cell), key) << dims << "D";
      ASSERT_EQ(codec_->decode(Shape::of(dims), key), cell) << dims << "D";
    }
  }
}

TEST_P(CodecTest, KeyGrowsWithEachCoordinate) {
  for (int dims = 1; dims <= kMaxDims; ++dims) {
    const Shape& shape = Shape::of(dims);
    Sampler sampler(dims);
    std::vector<int64_t> point(dims);
    for (int i = 0; i < 1000; ++i) {
      for (int64_t& coordinate : point) coordinate = shape.unbias(sampler.coordinate());
      const int64_t before = sql_key(point);
      if (!shape.holds(++point[sampler.below(dims)])) continue;
      ASSERT_LT(before, sql_key(point)) << testing::PrintToString(point);
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Codecs, CodecTest, testing::Values("portable", "bmi2"),
                         [](const auto& info) { return info.param; });

// Without this, a fault in detection would skip the BMI2 tests in silence.
TEST(CodecChoice, OffersBmi2ExactlyWhereTheCpuHasIt) {
#if defined(__x86_64__)
  EXPECT_EQ(bmi2_codec() != nullptr, __builtin_cpu_supports("bmi2") != 0);
  if (bmi2_codec() != nullptr && (__builtin_cpu_is("intel") || __builtin_cpu_is("amdfam19h"))) {
    EXPECT_EQ(&codec(), bmi2_codec());
  }
#endif
  EXPECT_TRUE(&codec() == &portable_codec() || &codec() == bmi2_codec());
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
  for (int dims = 1; dims <= kMaxDims; ++dims) {
    const Shape& shape = Shape::of(dims);
    const int64_t first = shape.to_sql(0);
    const int64_t last = shape.to_sql(shape.last_key());
    EXPECT_EQ(shape.from_sql(first), 0U);
    EXPECT_EQ(shape.from_sql(last), shape.last_key());
    EXPECT_EQ(shape.to_sql(shape.last_key() + 1), last + 1);
    for (const int64_t value : {first - 1, last + 1, std::numeric_limits<int64_t>::min(),
                                std::numeric_limits<int64_t>::max()}) {
      EXPECT_EQ(shape.from_sql(value), std::nullopt) << value << " in " << dims << "D";
    }
  }
}

}  // namespace
}  // namespace zrefine::model
