#include "core/spec_fit.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <cstring>
#include <deque>
#include <random>
#include <set>
#include <string>
#include <vector>

#include "core/notation.h"

namespace zrefine {
namespace {

using Numbers = std::vector<double>;
using Labels = std::vector<std::string>;

constexpr double kDay = 86400e6;
constexpr NumberKind kReal{NumberKind::kQuantity, 0, 0};
constexpr NumberKind kInteger{NumberKind::kQuantity, 1, 0};
constexpr NumberKind kTruth{NumberKind::kTruth, 1, 0};
constexpr NumberKind kInstant{NumberKind::kInstant, 0, 9000 * kDay};

template <typename Make>
auto column_of(int rows, Make make) {
  std::vector<decltype(make(0))> values;
  values.reserve(rows);
  for (int row = 0; row < rows; ++row) values.push_back(make(row));
  return values;
}

Numbers uniform(double lo, double hi, int seed = 1) {
  std::mt19937_64 random(seed);
  return column_of(4000, [&](int) { return std::uniform_real_distribution(lo, hi)(random); });
}

/// A spec that was read back from its text.
class Parsed {
 public:
  explicit Parsed(std::string_view text) : text_(text), room_(room_for_spec(text) / 8 + 1) {
    SpecError error{};
    spec_ = parse_spec(text, room_.data(), error);
    if (spec_ == nullptr) throw std::runtime_error(text_ + ": " + error.problem);
  }
  const std::string& text() const { return text_; }
  const Spec* operator->() const { return spec_; }
  int bits(int dim) const { return spec_->shape.axis(dim).bits(); }
  int owner_from_top(int bit) const {
    return spec_->shape.owner(spec_->shape.key_bits() - 1 - bit);
  }

 private:
  std::string text_;
  std::vector<double> room_;
  const Spec* spec_;
};

class Table {
 public:
  Table& add(const NumberKind& kind, Numbers values, bool ends_pair = false) {
    numbers_.emplace_back(kind, values.data(), static_cast<int>(values.size()));
    dims_.push_back({&numbers_.back(), nullptr, ends_pair});
    return *this;
  }
  Table& add(std::vector<SampledLabel> values, bool may_list = true) {
    auto& kept = samples_.emplace_back(std::move(values));
    labels_.emplace_back(kept.data(), static_cast<int>(kept.size()), may_list, true);
    dims_.push_back({nullptr, &labels_.back(), false});
    return *this;
  }
  Table& add(const Labels& values, bool may_list = true) {
    return add(std::vector<SampledLabel>(values.begin(), values.end()), may_list);
  }
  Table& add_point(const Numbers& x, const Numbers& y, int32_t srid) {
    add(kReal, x).dims_.back().is_point = true;
    add(kReal, y, true).dims_.back().is_point = true;
    dims_.back().srid = srid;
    return *this;
  }
  /// Columns that want every bit they can get.
  Table& add_rivals(int count) {
    for (int i = 0; i < count; ++i) add(kReal, uniform(0, 1, i));
    return *this;
  }
  int dims() const { return static_cast<int>(dims_.size()); }
  Parsed fit(size_t room = 7000) const {
    return Parsed(fit_spec(dims_.data(), dims(), room).view());
  }

 private:
  std::deque<NumberFit> numbers_;
  std::deque<std::vector<SampledLabel>> samples_;
  std::deque<LabelFit> labels_;
  std::vector<DimensionFit> dims_;
};

std::string text_of(double knot, Notation notation) {
  SpecText text;
  text.add_knot(knot, notation);
  return std::string(text.view());
}

double any_double(std::mt19937_64& random) {
  for (;;) {
    const uint64_t word = random();
    double number = 0;
    std::memcpy(&number, &word, sizeof number);
    if (std::isfinite(number)) return number;
  }
}

std::string any_label(std::mt19937_64& random, size_t longest) {
  static constexpr std::string_view kAwkward = "ab9 \"',()#\\;*\n\xC3\xA9\xFF";
  std::string label(random() % (longest + 1), 0);
  const size_t choices = 1 + random() % (kAwkward.size() + 1);
  for (char& byte : label) {
    const size_t choice = random() % choices;
    byte = choice < kAwkward.size() ? kAwkward[choice] : '\0';
  }
  return label;
}

TEST(SpecText, WritesKnotsAsPeopleWould) {
  EXPECT_EQ(text_of(-12.5, Notation::kDecimal), "-12.5");
  EXPECT_EQ(text_of(0.05, Notation::kDecimal), "0.05");
  EXPECT_EQ(text_of(-0.0, Notation::kDecimal), "0");
  EXPECT_EQ(text_of(250000, Notation::kDecimal), "250000");
  EXPECT_EQ(text_of(36e8, Notation::kDecimal), "36e8");
  EXPECT_EQ(text_of(59 * kDay, Notation::kInstant), "2000-02-29");
  EXPECT_EQ(text_of(-60e6, Notation::kInstant), "1999-12-31T23:59");
  EXPECT_EQ(text_of(-1.5 * kDay - 15.25e6, Notation::kDuration), "-36:00:15.25");
  EXPECT_EQ(text_of(1e19, Notation::kInstant), "1e19");
}

TEST(SpecText, WritesEveryKnotExactly) {
  std::mt19937_64 random(1);
  Numbers knots = {DBL_MAX, -DBL_MAX, DBL_MIN, DBL_TRUE_MIN};
  for (const double day : {-730119.0, 2921940.0}) {
    knots.insert(knots.end(), {day * kDay, std::nextafter(day * kDay, -HUGE_VAL)});
  }
  for (int round = 0; round < 3000; ++round) {
    const auto integer = static_cast<double>(static_cast<int64_t>(random()) >> random() % 64);
    knots.insert(knots.end(), {any_double(random), integer, integer / 1000, integer * kDay,
                               1 / (integer + 0.5)});
  }
  for (const double knot : knots) {
    for (const auto notation : {Notation::kDecimal, Notation::kInstant, Notation::kDuration}) {
      ASSERT_EQ(read_knot(text_of(knot, notation)), knot) << text_of(knot, notation);
    }
  }
}

TEST(SpecText, RoundsWithinBounds) {
  EXPECT_EQ(roundest(1180, 1234, 1290, Notation::kDecimal), 1200);
  EXPECT_EQ(roundest(-1, 0.7, 3, Notation::kDecimal), 0);
  EXPECT_EQ(roundest(0.8 * kDay, 1.1 * kDay, 1.2 * kDay, Notation::kInstant), kDay);
  std::mt19937_64 random(2);
  for (int round = 0; round < 3000; ++round) {
    const double near = round % 2 == 0 ? any_double(random) : static_cast<double>(random() >> 9);
    const double reach = std::ldexp(std::abs(near), -static_cast<int>(random() % 60));
    const double rounded =
        roundest(near - reach, near, near + reach, static_cast<Notation>(round % 3));
    ASSERT_TRUE(std::isfinite(rounded) && rounded >= near - reach && rounded <= near + reach);
  }
}

TEST(SpecText, WritesEveryLabelExactly) {
  std::mt19937_64 random(3);
  for (int round = 0; round < 3000; ++round) {
    const std::string label(without_trailing_blanks(any_label(random, 6)));
    SpecText text;
    text.add("v2 labels(");
    text.add_label(label, round % 2 == 0);
    text.add(")");
    const Parsed spec(text.view());
    ASSERT_EQ(spec->labels[0].label_in(0), label);
    for (const unsigned char byte : text.view()) {
      ASSERT_TRUE(byte >= ' ' && (byte < 0x7F || round % 2 == 0));
    }
  }
}

TEST(SpecText, WritesEveryPatternExactly) {
  std::mt19937_64 random(4);
  for (int round = 0; round < 1000; ++round) {
    const int dims = 2 + static_cast<int>(random() % 5);
    SpecText text;
    text.add("v2 ");
    std::vector<uint8_t> owners;
    for (int dim = 0; dim < dims; ++dim) text.add("scale ");
    for (int turn = 0; turn < 10; ++turn) {
      for (int dim = 0; dim < dims; ++dim) {
        if (turn < 2 || random() % 4 > 0) owners.push_back(dim);
      }
    }
    if (round % 2 == 0) std::shuffle(owners.begin(), owners.end(), random);
    text.add_pattern(owners.data(), static_cast<int>(owners.size()));
    const Parsed spec(text.view());
    ASSERT_EQ(spec->shape.key_bits(), static_cast<int>(owners.size()));
    for (size_t bit = 0; bit < owners.size(); ++bit) {
      ASSERT_EQ(spec.owner_from_top(static_cast<int>(bit)), owners[bit]) << spec.text();
    }
  }
}

TEST(SpecFit, TopBitsHalveTheRows) {
  for (const double power : {1.0, 3.0, 8.0}) {
    Numbers values = uniform(0, 10);
    for (double& value : values) value = std::pow(value, power);
    const Parsed spec = Table().add(kReal, values).add_rivals(3).fit();
    std::array<int, 8> eighths{};
    for (const double value : values) ++eighths[spec->numbers[0].cell(value) >> (spec.bits(0) - 3)];
    for (const int rows : eighths) {
      EXPECT_TRUE(rows > 4000 / 20 && rows < 4000 / 6) << rows << " in " << spec.text();
    }
    for (int bit = 0; bit < 16; ++bit) EXPECT_EQ(spec.owner_from_top(bit), bit % 4);
  }
}

TEST(SpecFit, GivesSmallDomainsACellForEachValueAndFewBits) {
  for (const auto& [count, bits] : {std::pair(5, 3), {12, 4}, {24, 5}, {50, 6}, {100, 7}}) {
    const int size = count;
    const Numbers values = column_of(4000, [size](int row) { return 1.0 + row % size; });
    const Parsed spec = Table().add(kInteger, values).add(kTruth, {0, 1}).add_rivals(5).fit();
    EXPECT_EQ(spec.bits(0), bits) << spec.text();
    EXPECT_EQ(spec.bits(1), 2);
    for (int value = 0; value <= count; ++value) {
      EXPECT_LT(spec->numbers[0].cell(value), spec->numbers[0].cell(value + 1)) << spec.text();
    }
    EXPECT_LT(spec->numbers[1].cell(0), spec->numbers[1].cell(1));
    EXPECT_EQ(spec->shape.key_bits(), 63);
  }
}

TEST(SpecFit, KeepsACommonValueAloneInItsCell) {
  Numbers values = uniform(0, 100);
  std::fill_n(values.begin(), 1000, 19.99);
  const Parsed spec = Table().add(kReal, values).add_rivals(4).fit();
  const NumberCells& cells = spec->numbers[0];
  EXPECT_LT(cells.cell(std::nextafter(19.99, 0)), cells.cell(19.99));
  EXPECT_LT(cells.cell(19.99), cells.cell(std::nextafter(19.99, 20)));
}

TEST(SpecFit, LeavesOutliersToTheMargins) {
  Numbers values = uniform(100, 200);
  values[7] = 1e12;
  values[8] = -1e12;
  const Parsed spec = Table().add(kReal, values).fit();
  const NumberCells& cells = spec->numbers[0];
  EXPECT_GT(cells.knots()[0], 90);
  EXPECT_LT(cells.knots()[cells.knot_count() - 1], 210);
}

TEST(SpecFit, LeavesRoomForColumnsThatGrow) {
  const Numbers serial = column_of(4000, [](int row) { return 25.0 * row; });
  const Numbers recent = uniform(8900 * kDay, 9000 * kDay);
  for (const auto& [kind, values] : {std::pair(kInteger, serial), {kInstant, recent}}) {
    const Parsed spec = Table().add_rivals(2).add(kind, values).fit();
    EXPECT_EQ(spec.owner_from_top(0), 2);
    EXPECT_EQ(spec.owner_from_top(1), 0);
    const auto [first, last] = std::minmax_element(values.begin(), values.end());
    const auto share = [&, lo = *first, span = *last - *first](double spans) {
      return std::ldexp(spec->numbers[2].cell(lo + spans * span), -spec.bits(2));
    };
    EXPECT_NEAR(share(1), 0.5, 0.02) << spec.text();
    for (const double spans : {1, 2, 4, 8}) EXPECT_GT(share(2 * spans) - share(spans), 0.07);
  }
  for (const Numbers& values : {uniform(0, 100 * kDay), uniform(0, 20000 * kDay)}) {
    EXPECT_EQ(Table().add_rivals(2).add(kInstant, values).fit().owner_from_top(0), 0);
  }
}

TEST(SpecFit, LeavesRoomAfterATableThatWasFilledAtOnce) {
  const Parsed spec = Table().add_rivals(2).add(kInstant, Numbers(4000, 9000 * kDay)).fit();
  const auto share = [&](double days) {
    return std::ldexp(spec->numbers[2].cell((9000 + days) * kDay), -spec.bits(2));
  };
  for (const double days : {1, 10, 100}) EXPECT_GT(share(5 * days) - share(days), 0.1);
}

TEST(SpecFit, ListsOnlyLabelsThatAreCommonAndShort) {
  Labels values(15000, "first");
  values.insert(values.end(), 3000, std::string(41, 'x'));
  values.insert(values.end(), 1000, "padded ");
  values.insert(values.end(), 900, "second, too");
  values.insert(values.end(), 19, "small share");
  EXPECT_EQ(Table().add(values).fit().text().find("v2 labels(first,\"second, too\") "), 0U);
  EXPECT_EQ(Table().add(values, false).fit()->labels[0].listed_count(), 0);
  Labels users = column_of(9000, [](int row) { return std::to_string(row % 600) + "@a.example"; });
  users.insert(users.end(), 200, "guest");
  EXPECT_EQ(Table().add(users).fit().text().find("v2 labels(guest) "), 0U);
  EXPECT_EQ(Table().add(Labels(9, "few rows")).fit()->labels[0].listed_count(), 0);
}

TEST(SpecFit, DealsLabelsTheBitsThatTellThemApart) {
  const auto names = [](int count) {
    return column_of(4000, [count](int row) { return "n" + std::to_string(row % count); });
  };
  const auto oids = column_of(4000, [](int row) { return SampledLabel::of_enum(row % 7 * 2); });
  const Parsed spec =
      Table().add(names(6)).add(names(6), false).add(oids).add(names(4000)).add_rivals(2).fit();
  EXPECT_LE(spec.bits(0), 4);
  EXPECT_LE(spec.bits(2), 4);
  EXPECT_GE(spec.bits(3), 15);
  for (const int dim : {0, 1}) {
    std::set<uint32_t> cells;
    for (const std::string& name : names(6)) cells.insert(spec->labels[dim].cell(name));
    EXPECT_EQ(cells.size(), 6U) << spec.text();
  }
}

TEST(SpecFit, FillsItsRoomWithTheCommonestLabels) {
  std::mt19937_64 random(5);
  const Labels values = column_of(
      10000, [&](int) { return "label" + std::to_string(random() % (1 + random() % 400)); });
  const Parsed spec = Table().add(values).add(values).fit();
  EXPECT_GT(spec.text().size(), kReadableSpecSize * 9 / 10);
  const auto rows_of = [&](std::string_view label) {
    return std::count(values.begin(), values.end(), label);
  };
  ptrdiff_t fewest_listed = 10000;
  ptrdiff_t most_unlisted = 0;
  for (const std::string& label : std::set(values.begin(), values.end())) {
    if (spec->labels[0].listed_cell(label)) {
      fewest_listed = std::min(fewest_listed, rows_of(label));
    } else {
      most_unlisted = std::max(most_unlisted, rows_of(label));
    }
  }
  EXPECT_GE(fewest_listed, most_unlisted);
}

TEST(SpecFit, SpreadsRowsThatComeAfterAnEmptyTable) {
  const Parsed spec = Table().add(kInstant, {}).add(kInteger, {1, 2}).add(Labels{}).fit();
  const auto sixteenth = [&](int dim, double value) {
    return spec->numbers[dim].cell(value) >> (spec.bits(dim) - 4);
  };
  for (const double days : {0, 40, 400}) {
    EXPECT_LT(sixteenth(0, (9000 + days) * kDay), sixteenth(0, (9040 + 3 * days) * kDay));
  }
  for (const double value : {1e1, 1e3, 1e5}) {
    EXPECT_LT(sixteenth(1, value), sixteenth(1, 100 * value));
  }
  for (int dim = 0; dim < 3; ++dim) EXPECT_EQ(spec.bits(dim), 21);
}

Numbers any_numbers(std::mt19937_64& random, int rows) {
  Numbers pool = {0.0, -0.0, DBL_MAX, -DBL_MAX, DBL_TRUE_MIN};
  pool.resize(random() % 6);
  const uint64_t style = random() % 3;
  for (uint64_t left = 1 + random() % (2 << random() % 9); left > 0; --left) {
    pool.push_back(style == 0   ? any_double(random)
                   : style == 1 ? static_cast<double>(random() >> random() % 64)
                                : static_cast<double>(left));
  }
  Numbers values = column_of(rows, [&](int) { return pool[random() % pool.size()]; });
  if (random() % 3 == 0) std::sort(values.begin(), values.end());
  return values;
}

TEST(SpecFit, GivesAValidSpecThatFitsForAnySample) {
  std::mt19937_64 random(6);
  for (int round = 0; round < 150; ++round) {
    const int dims = round % 4 == 0 ? kMaxDims : 1 + static_cast<int>(random() % kMaxDims);
    Table table;
    bool can_pair = false;
    while (table.dims() < dims) {
      const int rows = static_cast<int>(random() % (2 << random() % 11));
      if (random() % 3 == 0) {
        const Labels pool = column_of(1 + static_cast<int>(random() % 80),
                                      [&](int) { return any_label(random, 45); });
        table.add(column_of(rows, [&](int) { return pool[random() % pool.size()]; }));
        can_pair = false;
        continue;
      }
      const NumberKind kind{static_cast<NumberKind::Meaning>(random() % 6),
                            static_cast<double>(random() % 2), 9000 * kDay};
      const bool ends_pair = can_pair && random() % 4 == 0;
      table.add(kind, any_numbers(random, rows), ends_pair);
      can_pair = !ends_pair;
    }
    const size_t room = 3600 + random() % 2000;
    const Parsed spec = table.fit(room);
    ASSERT_EQ(spec->shape.dims(), dims);
    ASSERT_LE(stored_size(spec.text()), room) << spec.text();
    ASSERT_LE(spec.text().size(), kReadableSpecSize) << spec.text();
  }
}

TEST(SpecFit, GivesAPointTheTopOfTheKeyAndThenTwiceTheTurns) {
  const Parsed spec =
      Table().add_rivals(2).add_point(uniform(0, 9, 5), uniform(0, 9, 6), 3857).fit();
  EXPECT_EQ(spec->columns[2].srid, 3857);
  std::array<int, 4> turns{};
  for (int bit = 0; bit < 24; ++bit) {
    ++turns[spec.owner_from_top(bit)];
    EXPECT_TRUE(bit >= 8 || spec.owner_from_top(bit) >= 2) << spec.text();
  }
  EXPECT_EQ(turns, (std::array{4, 4, 8, 8})) << spec.text();
  EXPECT_GT(spec.bits(3), spec.bits(0));
}

}  // namespace
}  // namespace zrefine
