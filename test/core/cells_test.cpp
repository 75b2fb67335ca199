// The cells of key format 2. A known answer here is stored in users' indexes.
#include "core/cells.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <cstring>
#include <random>
#include <set>
#include <string>
#include <vector>

namespace zrefine {
namespace {

using Cells = std::vector<uint32_t>;
using Random = std::mt19937_64;
using Reals = std::vector<double>;

Cells cells_of(int bits, const Reals& knots, const Reals& values) {
  const NumberCells cells(Axis(bits), knots.data(), static_cast<int>(knots.size()));
  Cells found;
  for (const double value : values) found.push_back(cells.cell(value));
  return found;
}

/// Finite, ascending and of every magnitude.
Reals draw_reals(Random& random, size_t count) {
  const Reals edges = {0, DBL_TRUE_MIN, 2 * DBL_TRUE_MIN, DBL_MIN, 1, DBL_MAX / 2, DBL_MAX};
  const bool everyday = random() % 2 == 0;
  std::set<double> values;
  while (values.size() < count) {
    const uint64_t bits = random();
    double value = 0;
    std::memcpy(&value, &bits, sizeof value);
    if (!std::isfinite(value) || random() % 4 == 0) value = edges[random() % edges.size()];
    if (everyday) value = std::ldexp(static_cast<double>(bits), -55);
    values.insert(random() % 2 == 0 ? value : -value);
  }
  return {values.begin(), values.end()};
}

TEST(NumberCells, KnownAnswers) {
  EXPECT_EQ(cells_of(2, {0, 1}, {-1, 0, 0.5, 1, 2, NAN}), (Cells{0, 1, 1, 2, 2, 2}));
  EXPECT_EQ(cells_of(3, {1, 5}, {0, 1, 2, 3, 4, 5, 6}), (Cells{0, 1, 2, 3, 4, 5, 6}));
  EXPECT_EQ(cells_of(8, {0, 10, 1000}, {-HUGE_VAL, -1e3, -0.0, 5, 10, 11, 1e3, 5e3, HUGE_VAL, NAN}),
            (Cells{0, 13, 16, 72, 127, 128, 238, 247, 254, 254}));
  EXPECT_EQ(cells_of(32, {}, {-HUGE_VAL, -1, 0, 1, 4, 1e18, HUGE_VAL, NAN}),
            (Cells{1048574, 1879048191, 2147483647, 2415919103, 3221225472, 4276369444, 4293918720,
                   4294967294}));
  EXPECT_EQ(cells_of(21, {-DBL_MAX, DBL_MAX}, {-DBL_MAX, 0, 1e308, HUGE_VAL}),
            (Cells{131072, 1048575, 1558953, 2097087}));
}

TEST(NumberCells, NeverDecreaseAndStayBelowNull) {
  Random random(1);
  for (int round = 0; round < 4000; ++round) {
    const Axis axis(2 + round % 31);
    const Reals knots = draw_reals(random, random() % 40);
    Reals values = draw_reals(random, 20);
    values.insert(values.end(), {-HUGE_VAL, -0.0, 0, HUGE_VAL});
    for (const double knot : knots) {
      values.insert(values.end(),
                    {std::nextafter(knot, -HUGE_VAL), knot, std::nextafter(knot, HUGE_VAL)});
    }
    std::sort(values.begin(), values.end());
    values.push_back(NAN);
    const Cells cells = cells_of(axis.bits(), knots, values);
    ASSERT_TRUE(std::is_sorted(cells.begin(), cells.end())) << round;
    ASSERT_EQ(cells.back(), axis.last_cell() - 1);
    ASSERT_EQ(cells_of(axis.bits(), knots, {-0.0}), cells_of(axis.bits(), knots, {0}));
    ASSERT_EQ(NumberCells(axis, knots.data(), knots.size()).null_cell(), axis.last_cell());
  }
}

TEST(NumberCells, AKnotIsAloneWhereThereIsRoom) {
  Random random(2);
  for (int round = 0; round < 1000; ++round) {
    const Reals knots = draw_reals(random, 1 + random() % 28);
    for (const double knot : knots) {
      const Cells cells =
          cells_of(6 + round % 27, knots,
                   {std::nextafter(knot, -HUGE_VAL), knot, std::nextafter(knot, HUGE_VAL)});
      ASSERT_TRUE(cells[0] < cells[1] && cells[1] < cells[2]) << round << ": " << knot;
    }
  }
}

/// Owns what its cells point to.
struct Labels {
  Labels(int bits, std::vector<std::string> labels)
      : texts(std::move(labels)), list(texts.begin(), texts.end()) {
    for (const std::string_view label : list) {
      sorted.push_back({label, static_cast<uint32_t>(sorted.size())});
    }
    std::sort(sorted.begin(), sorted.end(),
              [](const auto& a, const auto& b) { return LabelCells::precedes(a.label, b.label); });
    cells = LabelCells(Axis(bits), list.data(), sorted.data(), static_cast<int>(list.size()));
  }

  std::vector<std::string> texts;
  std::vector<std::string_view> list;
  std::vector<LabelCells::Listed> sorted;
  LabelCells cells;
};

TEST(LabelCells, KnownHashes) {
  EXPECT_EQ(hash_label(""), 0U);
  EXPECT_EQ(hash_label("a"), 0xC22C033989BB7FA8);
  EXPECT_EQ(hash_label("SFO"), 0x9F60F81646457219);
  EXPECT_EQ(hash_label("12345678"), 0xEA4732C377DA28B7);
  EXPECT_EQ(hash_label("123456789"), 0x70A4ED07E213F536U);
  EXPECT_EQ(hash_label({"\xff\x00\x80", 3}), 0x4B7B1D95403AB8FBU);
  EXPECT_EQ(hash_label(std::string(1000, 'x')), 0xAB0FBF45C1F67567);
}

TEST(LabelCells, KnownAnswers) {
  const Labels few(3, {"open", "done", ""});
  EXPECT_EQ((Cells{few.cells.cell("open"), few.cells.cell("done"), few.cells.cell(""),
                   few.cells.null_cell(), few.cells.cell("SFO"), few.cells.cell("a")}),
            (Cells{0b000, 0b100, 0b010, 0b110, 0b101, 0b001}));
  const LabelCells wide(Axis(32), nullptr, nullptr, 0);
  EXPECT_EQ((Cells{wide.null_cell(), wide.cell("SFO"), wide.cell_of_oid(16384),
                   wide.cell_of_oid(16385), wide.cell_of_oid(16386), wide.cell_of_oid(UINT32_MAX)}),
            (Cells{0, 206988711, 2147745792, 3905167488, 1074003968, 642771391}));
}

TEST(LabelCells, NullAndListedLabelsAreAlone) {
  Random random(3);
  for (int round = 0; round < 500; ++round) {
    const Axis axis(2 + round % 31);
    const uint64_t most = std::min<uint64_t>(LabelCells::capacity(axis), 126);
    std::vector<std::string> texts(round % 2 == 0 ? most : random() % most);
    for (size_t i = 0; i < texts.size(); ++i) texts[i] = std::to_string(i * 37 % 127);
    const Labels labels(axis.bits(), texts);
    const LabelCells& cells = labels.cells;

    std::set<uint32_t> taken = {cells.null_cell()};
    ASSERT_FALSE(cells.label_in(cells.null_cell()));
    for (const std::string& label : texts) {
      ASSERT_TRUE(taken.insert(cells.cell(label)).second);
      ASSERT_EQ(cells.label_in(cells.cell(label)), label);
      ASSERT_EQ(cells.cell(label + "  "), cells.unlisted_cell(label));
    }
    ASSERT_LE(*taken.rbegin(), axis.last_cell());
    for (int i = 0; i < 100; ++i) {
      for (const uint32_t cell :
           {cells.cell("x" + std::to_string(random())), cells.cell(std::to_string(i) + " "),
            cells.cell_of_oid(static_cast<uint32_t>(random()))}) {
        ASSERT_TRUE(cell <= axis.last_cell() && taken.count(cell) == 0 && !cells.label_in(cell));
      }
    }
  }
}

TEST(LabelCells, TheLabelsOfANewEnumDoNotCollide) {
  for (int bits = 2; bits <= 8; ++bits) {
    const LabelCells cells(Axis(bits), nullptr, nullptr, 0);
    std::set<uint32_t> taken;
    for (uint32_t i = 0; i < Axis(bits).last_cell(); ++i) {
      EXPECT_TRUE(taken.insert(cells.cell_of_oid(70002 + 2 * i)).second);
    }
  }
}

TEST(LabelCells, SimilarLabelsSpreadEvenly) {
  // Only the top bits of a cell count where a dimension has many.
  for (const int bits : {4, 12, 32}) {
    const LabelCells cells(Axis(bits), nullptr, nullptr, 0);
    for (const std::string prefix : {"", "user-", "https://example.org/a/long/path/"}) {
      std::vector<int> counts(16);
      for (int i = 0; i < 16000; ++i)
        ++counts[cells.cell(prefix + std::to_string(i)) >> (bits - 4)];
      const auto [least, most] = std::minmax_element(counts.begin() + 1, counts.end());
      EXPECT_TRUE(*least > 850 && *most < 1200) << bits << " bits, " << prefix;
    }
  }
}

}  // namespace
}  // namespace zrefine
