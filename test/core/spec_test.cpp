// What the text of a spec means, and where a wrong one is said to be wrong.
#include "core/spec.h"

#include <gtest/gtest.h>

#include <cfloat>
#include <string>
#include <vector>

#include "core/notation.h"

namespace zrefine {
namespace {

using Reals = std::vector<double>;

struct Parsed {
  explicit Parsed(const std::string& text)
      : room(room_for_spec(text)), spec(parse_spec(text, room.data(), error)) {}

  Reals knots(int dim) const {
    const NumberCells& cells = spec->numbers[dim];
    return {cells.knots(), cells.knots() + cells.knot_count()};
  }
  /// From the key's top.
  std::string owners() const {
    std::string letters;
    for (int bit = spec->shape.key_bits(); bit-- > 0;) {
      letters += static_cast<char>('a' + spec->shape.owner(bit));
    }
    return letters;
  }

  std::vector<std::byte> room;
  SpecError error{};
  const Spec* spec;
};

std::string repeated(const std::string& text, int times) {
  std::string all;
  for (int i = 0; i < times; ++i) all += text;
  return all;
}

TEST(Notation, KnownAnswers) {
  const std::pair<const char*, double> answers[] = {
      {"0", 0},
      {"-12.5", -12.5},
      {"007.250", 7.25},
      {"36e8", 36e8},
      {"1.5e+3", 1500},
      {"0.1", 0.1},
      {"9007199254740993", 0x1p53},
      {"9007199254740993.000000000000000000000001", 0x1p53 + 2},
      {"1.7976931348623157e308", DBL_MAX},
      {"5e-324", DBL_TRUE_MIN},
      {"1e-999", 0},
      {"2000-01-01", 0},
      {"2000-02-29", 59 * 864e8},
      {"1999-12-31T23:59:59.999999", -1},
      {"2001-03-05T10:30", 429 * 864e8 + 378e8},
      {"0001-01-01", -730119 * 864e8},
      {"9999-12-31", 2921939 * 864e8},
      {"24:00", 864e8},
      {"0:00:00.5", 5e5},
      {"-36:00:15.25", -129615.25e6},
      {"999999999:00", 999999999 * 36e8}};
  for (const auto& [text, value] : answers) EXPECT_EQ(read_knot(text), value) << text;
}

TEST(Notation, RefusesAllElse) {
  for (const char* text : {"",
                           "-",
                           "+1",
                           ".5",
                           "1.",
                           "1e",
                           "1E5",
                           "1e1000",
                           "2e308",
                           "1e-+1",
                           "0x10",
                           "1_000",
                           "NaN",
                           "inf",
                           "1 ",
                           "1234567890123456789012345",
                           "0000-01-01",
                           "2001-02-29",
                           "1900-02-29",
                           "2001-13-01",
                           "2001-04-31",
                           "2001-01-00",
                           "2001-1-1",
                           "10000-01-01",
                           "2001-01-01T",
                           "2001-01-01T10",
                           "2001-01-01T24:00",
                           "2001-01-01T10:30Z",
                           "2001-01-01T10:30+01",
                           "1:2",
                           "1:60",
                           "1:00:60",
                           "1:00.5",
                           "1:00:00.",
                           "1:00:00.1234567",
                           "1000000000:00"}) {
    EXPECT_FALSE(read_knot(text)) << text;
  }
}

TEST(Spec, ReadsEveryKindOfEntry) {
  const Parsed parsed(R"(v2 scale(0,10,1e3) pair(1,5;2) labels(a-1,"on ""x"", y",#00ff,"") pair)"
                      " bits(abcdef*2,d,ba*2)");
  ASSERT_NE(parsed.spec, nullptr) << parsed.error.problem;
  EXPECT_EQ(parsed.spec->column_count, 4);
  EXPECT_EQ(parsed.spec->columns[2].first_dim, 3);
  EXPECT_EQ(parsed.spec->columns[3].dims, 2);
  EXPECT_EQ(parsed.owners(), "abcdefabcdefdbaba");
  EXPECT_EQ(parsed.spec->shape.to_sql(0), 0);
  EXPECT_EQ(parsed.knots(0), (Reals{0, 10, 1000}));
  EXPECT_EQ(parsed.knots(1), (Reals{1, 5}));
  EXPECT_EQ(parsed.knots(2), (Reals{2}));
  EXPECT_EQ(parsed.knots(3), Reals{});
  const LabelCells& labels = parsed.spec->labels[3];
  EXPECT_EQ(labels.label_in(0b000), "a-1");
  EXPECT_EQ(labels.label_in(0b100), "on \"x\", y");
  EXPECT_EQ(labels.label_in(0b010), std::string("\0\xff", 2));
  EXPECT_EQ(labels.label_in(0b110), "");
  EXPECT_EQ(parsed.spec->labels[0].listed_count(), 0);
}

TEST(Spec, ReadsWhichPointsAPairTakes) {
  const Parsed parsed("v2 pair(1;2) pair(1;2;0) pair(1;2 ; 4326 ; lonlat )");
  ASSERT_NE(parsed.spec, nullptr) << parsed.error.problem;
  const auto& columns = parsed.spec->columns;
  EXPECT_EQ(columns[0].srid, std::nullopt);
  EXPECT_EQ(columns[1].srid, 0);
  EXPECT_FALSE(columns[1].is_lonlat);
  EXPECT_EQ(columns[2].srid, 4326);
  EXPECT_TRUE(columns[2].is_lonlat);
}

TEST(Spec, TakesBlanksAroundAnyToken) {
  const Parsed parsed(" v2\tpair ( 1 , 2 ;\r\n3 ) labels ( a , \"b\" )bits ( abc * 2 , a ) ");
  ASSERT_NE(parsed.spec, nullptr) << parsed.error.problem;
  EXPECT_EQ(parsed.owners(), "abcabca");
}

TEST(Spec, DealsBitsInTurnByDefault) {
  EXPECT_EQ(Parsed("v2 scale").owners(), repeated("a", 32));
  EXPECT_EQ(Parsed("v2 pair").owners(), repeated("ab", 31) + "a");
  EXPECT_EQ(Parsed("v2" + repeated(" labels", 16)).owners(),
            repeated("abcdefghijklmnop", 4).substr(0, 63));
}

TEST(Spec, HasRoomForTheLongestText) {
  std::string text = "v2 labels(0";
  int count = 1;
  for (; text.size() < kMaxSpecSize - 6; ++count) text += "," + std::to_string(count);
  text += std::string(kMaxSpecSize - 1 - text.size(), ' ') + ")";
  const Parsed parsed(text);
  ASSERT_NE(parsed.spec, nullptr) << parsed.error.problem;
  EXPECT_EQ(parsed.spec->labels[0].listed_count(), count);

  const Parsed longer(text + " ");
  EXPECT_EQ(longer.spec, nullptr);
  EXPECT_EQ(longer.error.kind, SpecError::kTooLarge);
}

TEST(Spec, SaysWhatIsWrongAndWhere) {
  struct Fault {
    /// With a ^ at the place.
    std::string text;
    const char* words;
    SpecError::Kind kind = SpecError::kMalformed;
  };
  const Fault faults[] = {
      {"^", "version"},
      {" ^scale", "version"},
      {"^V2 scale", "version"},
      {"^v3 scale", "not known", SpecError::kUnknownVersion},
      {"^v20 scale", "not known", SpecError::kUnknownVersion},
      {"v2^", "expected \"scale\""},
      {"v2 ^bits(a*2)", "expected \"scale\""},
      {"v2 scale ^label", "expected \"scale\""},
      {"v2 scale^, scale", "expected \"scale\""},
      {"v2 scale(^)", "knot"},
      {"v2 scale(1,^)", "knot"},
      {"v2 scale(1, ^1e999)", "knot"},
      {"v2 scale(1^", "\")\""},
      {"v2 scale(1 ^2)", "\")\""},
      {"v2 scale(1^;2)", "\")\""},
      {"v2 scale(2,^1)", "not greater"},
      {"v2 scale(-0,^2000-01-01)", "not greater"},
      {"v2 scale(9007199254740992,^9007199254740993)", "not greater"},
      {"v2 pair(1,2^)", "\";\""},
      {"v2 pair(1;^)", "knot"},
      {"v2 pair(1;2;^lonlat)", "SRID"},
      {"v2 pair(1;2;^1234567)", "SRID"},
      {"v2 pair(1;2;4326;^)", "lonlat"},
      {"v2 pair(1;2;4326;lonlat^;)", "\")\""},
      {"v2 labels(^)", "label"},
      {"v2 labels(a,^'b')", "double quotes"},
      {"v2 labels(on ^hold)", "\")\""},
      {"v2 labels(^\"a\"\")", "never closed"},
      {"v2 labels(^#abc)", "hex"},
      {"v2 labels(#^AB)", "\")\""},
      {"v2 labels(^\"a \")", "blank"},
      {"v2 labels(^#20)", "blank"},
      {"v2 labels(a,bb,^#61)", "twice"},
      {"v2 scale ^labels(a,b,c) bits(ab*2)", "too few bits"},
      {"v2 scale bits^", "\"(\""},
      {"v2 scale bits(^)", "letters"},
      {"v2 scale bits(aa^b)", "no dimension"},
      {"v2 scale bits(a*^)", "count"},
      {"v2 scale bits(a*0^)", "count"},
      {"v2 scale bits(aa) ^scale", "nothing may follow"},
      {"v2 scale ^scale bits(aab)", "from 2 to 32"},
      {"v2 scale ^pair bits(ab*2)", "from 2 to 32"},
      {"v2 ^scale bits(a*33)", "from 2 to 32"},
      {"v2 pair bits(ab*31,^ab)", "63 bits", SpecError::kTooLarge},
      {"v2 pair bits(^a*4294967298)", "63 bits", SpecError::kTooLarge},
      {"v2" + repeated(" pair", 8) + " ^scale", "16 dimensions", SpecError::kTooLarge},
      {"v2" + repeated(" scale", 15) + " ^pair", "16 dimensions", SpecError::kTooLarge}};
  for (const Fault& fault : faults) {
    SCOPED_TRACE(fault.text);
    const size_t at = fault.text.find('^');
    const Parsed parsed(std::string(fault.text).erase(at, 1));
    ASSERT_EQ(parsed.spec, nullptr);
    EXPECT_EQ(parsed.error.at, at);
    EXPECT_EQ(parsed.error.kind, fault.kind);
    EXPECT_PRED_FORMAT2(testing::IsSubstring, fault.words, parsed.error.problem);
  }
}

}  // namespace
}  // namespace zrefine
