// numeric. Values that are close or extreme have the same real.
#include <cfloat>

#include "core/scale.h"
#include "pg/versions.h"
#include "types/types.h"

extern "C" {
#include "catalog/pg_type.h"
#include "utils/builtins.h"
}

namespace zrefine {
namespace {

struct StoredNumeric {
  /// NaN or an infinity, if the value is that.
  std::optional<double> special;
  Decimal leading;
  size_t digit_count = 0;
};

// The server exports no view of a numeric's digits, and its cast to double goes through text. So
// this reads the stored form, which pg_upgrade obliges every version to keep: 16-bit words, not
// aligned. The top two bits of the first say which of four layouts follows. Then come the digits
// in base 10000, without leading zeros.
StoredNumeric decode_numeric(const char* data, size_t size) {
  enum Layout : uint8 { kLongPositive, kLongNegative, kShort, kSpecial };
  const auto word = [data](size_t index) {
    uint16 result = 0;
    std::memcpy(&result, data + index * sizeof result, sizeof result);
    return result;
  };
  const uint16 header = word(0);
  const int layout = header >> 14;
  const bool sign_bit = (header & 0x2000) != 0;
  if (layout == kSpecial) {
    if ((header & 0x1000) == 0) return {NAN, {}};
    return {sign_bit ? -INFINITY : INFINITY, {}};
  }

  Decimal number;
  size_t next = 1;
  if (layout == kShort) {
    number.negative = sign_bit;
    number.weight = (header & 0x3F) - (header & 0x40);
  } else {
    number.negative = layout == kLongNegative;
    number.weight = static_cast<int16>(word(next++));
  }
  const size_t digit_count = size / sizeof(uint16) - next;
  for (uint16& digit : number.digits) {
    if (next < size / sizeof(uint16)) digit = word(next++);
  }
  return {std::nullopt, number, digit_count};
}

StoredNumeric read_numeric(Datum value) {
  // Copies only a value that is compressed or stored out of line.
  auto* stored = PG_DETOAST_DATUM_PACKED(value);
  const StoredNumeric result = decode_numeric(VARDATA_ANY(stored), VARSIZE_ANY_EXHDR(stored));
  if (PointerGetDatum(stored) != value) pfree(stored);
  return result;
}

double real_of(Datum value) {
  const StoredNumeric stored = read_numeric(value);
  return stored.special ? *stored.special : to_double(stored.leading);
}

/// The nearest double, but infinite or zero only if the value is.
double nearest_double(Datum value) {
  const auto [special, leading, digit_count] = read_numeric(value);
  if (special) return *special;
  // Most values are a whole number and a power of ten that are both exact as doubles, so that one
  // operation gives the nearest.
  constexpr std::array<double, 6> kPowers = {1, 1e4, 1e8, 1e12, 1e16, 1e20};
  const int power = leading.weight + 1 - static_cast<int>(digit_count);
  double size = 0;
  for (size_t i = 0; i < std::min<size_t>(digit_count, Decimal::kDigits); ++i) {
    size = size * kPowers[1] + leading.digits[i];
  }
  if (size == 0) return 0;
  if (size < 0x1p53 && std::abs(power) < static_cast<int>(kPowers.size())) {
    size = power < 0 ? size / kPowers[-power] : size * kPowers[power];
  } else {
    size = std::abs(DatumGetFloat8(DirectFunctionCall1(numeric_float8_no_overflow, value)));
    size = std::clamp(size, std::numeric_limits<double>::denorm_min(), DBL_MAX);
  }
  return leading.negative ? -size : size;
}

bool less(Datum a, Datum b) { return DatumGetBool(DirectFunctionCall2(numeric_lt, a, b)); }

bool is_one_value(double real) { return real == 0 || !std::isfinite(real); }

// The modifier's low bits hold the scale, with a sign.
double steps_per_unit(int32 modifier) {
  if (modifier < VARHDRSZ) return 0;
  const int bits = modifier - VARHDRSZ;
  const int scale = (bits & 0x3FF) - (bits & 0x400);
  if (scale > DBL_DIG) return 0;
  double steps = 1;
  for (int digit = 0; digit < scale; ++digit) steps *= 10;
  return steps;
}

bool is_short(Datum value) { return 4 * read_numeric(value).digit_count <= DBL_DIG; }

// Fifteen digits undo the rounding of a numeric on its way to a double.
const char* knot_text(const ColumnType& /*type*/, Number knot) {
  return psprintf("%.15g", knot.real);
}

Datum nearest_value(const ColumnType& /*type*/, double number) {
  return DirectFunctionCall1(float8_numeric, Float8GetDatum(std::clamp(number, -DBL_MAX, DBL_MAX)));
}

}  // namespace

extern constexpr Family kNumerics = {
    .types = {{.oid = NUMERICOID,
               .family = &kNumerics,
               .real_of = real_of,
               .number_of = nearest_double}},
    .line = Line::kNumber,
    .knot_text = knot_text,
    .nearest_value = nearest_value,
    .less = less,
    .is_one_value = is_one_value,
    .steps_per_unit = steps_per_unit,
    .is_short = is_short,
};

}  // namespace zrefine
