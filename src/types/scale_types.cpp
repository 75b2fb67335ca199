#include "types/scale_types.h"

#include "core/scale.h"
#include "pg/versions.h"

extern "C" {
#include "catalog/pg_type.h"
#include "utils/date.h"
#include "utils/timestamp.h"
}

namespace zrefine {
namespace {

constexpr ScaleType kTypes[] = {
    {INT2OID, Family::kInteger, PG_INT16_MIN, PG_INT16_MAX, 1},
    {INT4OID, Family::kInteger, PG_INT32_MIN, PG_INT32_MAX, 1},
    {INT8OID, Family::kInteger, PG_INT64_MIN, PG_INT64_MAX, 1},
    {BOOLOID, Family::kBoolean, 0, 1, 1},
    {TIMEOID, Family::kTime, 0, USECS_PER_DAY, USECS_PER_HOUR},
    {DATEOID, Family::kDateTime, PG_INT32_MIN, PG_INT32_MAX, 1},
    {TIMESTAMPOID, Family::kDateTime, PG_INT64_MIN, PG_INT64_MAX, USECS_PER_DAY},
    {TIMESTAMPTZOID, Family::kDateTime, PG_INT64_MIN, PG_INT64_MAX, USECS_PER_DAY},
    {FLOAT4OID, Family::kFloat, 0, 0, 1},
    {FLOAT8OID, Family::kFloat, 0, 0, 1},
    {NUMERICOID, Family::kNumeric, 0, 0, 1},
};

// The server exports no view of a numeric's digits, and its cast to double goes through text. So
// this reads the stored form, which pg_upgrade obliges every version to keep: 16-bit words, not
// aligned. The top two bits of the first say which of four layouts follows. Then come the digits
// in base 10000, without leading zeros.
double decode_numeric(const char* data, size_t size) {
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
    if ((header & 0x1000) == 0) return NAN;
    return sign_bit ? -INFINITY : INFINITY;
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
  for (uint16& digit : number.digits) {
    if (next < size / sizeof(uint16)) digit = word(next++);
  }
  return to_double(number);
}

double numeric_to_double(Datum value) {
  // Copies only a value that is compressed or stored out of line.
  auto* stored = PG_DETOAST_DATUM_PACKED(value);
  const double result = decode_numeric(VARDATA_ANY(stored), VARSIZE_ANY_EXHDR(stored));
  if (PointerGetDatum(stored) != value) pfree(stored);
  return result;
}

}  // namespace

const ScaleType* find_scale_type(Oid type) {
  for (const ScaleType& candidate : kTypes) {
    if (candidate.oid == type) return &candidate;
  }
  return nullptr;
}

int64 integer_of(const ScaleType& type, Datum value) {
  switch (type.oid) {
    case BOOLOID:
      return DatumGetBool(value) ? 1 : 0;
    case INT2OID:
      return DatumGetInt16(value);
    case INT4OID:
    case DATEOID:
      return DatumGetInt32(value);
    default:
      return DatumGetInt64(value);
  }
}

double real_of(const ScaleType& type, Datum value) {
  switch (type.oid) {
    case FLOAT4OID:
      return DatumGetFloat4(value);
    case FLOAT8OID:
      return DatumGetFloat8(value);
    default:
      return numeric_to_double(value);
  }
}

bool is_finite(const ScaleType& type, Datum value) {
  if (type.is_real()) return std::isfinite(real_of(type, value));
  if (type.family != Family::kDateTime) return true;
  const int64 number = integer_of(type, value);
  return number != type.min && number != type.max;
}

}  // namespace zrefine
