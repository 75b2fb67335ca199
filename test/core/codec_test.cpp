#include "core/codec.h"

#include <gtest/gtest.h>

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
  for (const Layout& layout : large_layouts()) {
    for (Key key = 1; key < domain_keys(layout); key *= 2) {
      ASSERT_EQ(codec_->decode(layout.shape(), key), cell_of(layout, key));
      ASSERT_EQ(codec_->encode(layout.shape(), cell_of(layout, key)), key) << layout;
    }
  }
}

TEST_P(CodecTest, MatchesTheDefinitionOnRandomCells) {
  for (const Layout& layout : large_layouts()) {
    Sampler sampler(layout);
    for (int i = 0; i < 5000; ++i) {
      const Cell cell = sampler.cell();
      const Key key = key_of(layout, cell);
      ASSERT_EQ(codec_->encode(layout.shape(), cell), key) << layout;
      ASSERT_EQ(codec_->decode(layout.shape(), key), cell) << layout;
    }
  }
}

TEST_P(CodecTest, EveryKeyOfSmallLayouts) {
  for (const Layout& layout : every_layout(7)) {
    for (Key key = 0; key < domain_keys(layout); ++key) {
      ASSERT_EQ(codec_->decode(layout.shape(), key), cell_of(layout, key)) << layout;
      ASSERT_EQ(codec_->encode(layout.shape(), cell_of(layout, key)), key) << layout;
    }
  }
}

TEST_P(CodecTest, KeyGrowsWithEachCoordinate) {
  for (int dims = 1; dims <= kMaxDims; ++dims) {
    const Shape& shape = Shape::of(dims);
    Sampler sampler(dims);
    std::vector<int64_t> point(dims);
    for (int i = 0; i < 1000; ++i) {
      for (int dim = 0; dim < dims; ++dim) point[dim] = shape.unbias(sampler.coordinate(dim));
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

}  // namespace
}  // namespace zrefine::model
