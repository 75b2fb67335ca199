// The types' output functions follow DateStyle, TimeZone and extra_float_digits, so they are of no
// use here.
#include "zindex/literal.h"

#include "core/knots.h"

extern "C" {
#include "catalog/pg_type.h"
#include "common/shortest_dec.h"
#include "lib/stringinfo.h"
#include "miscadmin.h"
#include "utils/date.h"
#include "utils/datetime.h"
}

namespace zrefine {
namespace {

const char* datetime_text(Oid type, int64 value) {
  char* text = allocate<char>(MAXDATELEN + 1);
  pg_tm fields{};
  fsec_t fraction = 0;
  if (type == DATEOID) {
    j2date(static_cast<int>(value + POSTGRES_EPOCH_JDATE), &fields.tm_year, &fields.tm_mon,
           &fields.tm_mday);
    EncodeDateOnly(&fields, USE_ISO_DATES, text);
  } else if (type == TIMEOID) {
    time2tm(value, &fields, &fraction);
    EncodeTimeOnly(&fields, fraction, false, 0, USE_ISO_DATES, text);
  } else {
    if (timestamp2tm(value, nullptr, &fields, &fraction, nullptr, nullptr) != 0) {
      ereport(ERROR, errcode(ERRCODE_DATETIME_VALUE_OUT_OF_RANGE),
              errmsg("cannot use an out-of-range timestamp as a knot"));
    }
    // These fields are in UTC, but are marked as having no zone, which would omit the "+00".
    fields.tm_isdst = 0;
    EncodeDateTime(&fields, fraction, type == TIMESTAMPTZOID, 0, nullptr, USE_ISO_DATES, text);
  }
  return text;
}

const char* text_of(const ScaleType& type, int64_t value) {
  if (type.family == Family::kBoolean) return value != 0 ? "true" : "false";
  if (type.family == Family::kInteger) return psprintf("%lld", static_cast<long long>(value));
  return datetime_text(type.oid, value);
}

const char* text_of(const ScaleType& type, double value) {
  if (type.oid == FLOAT4OID) return float_to_shortest_decimal(static_cast<float>(value));
  if (type.oid == FLOAT8OID) return double_to_shortest_decimal(value);
  // Fifteen digits undo the rounding of a numeric on its way to a double.
  return psprintf("%.15g", value);
}

template <typename T>
const char* literal_of(const ScaleType& type, T* values, int count) {
  if (count == 0) values[count++] = 0;
  count = choose_knots(values, count);

  StringInfoData literal;
  initStringInfo(&literal);
  const char* previous = "";
  for (int i = 0; i < count; ++i) {
    const char* text = text_of(type, values[i]);
    // Two numerics may round to the same text.
    if (std::strcmp(text, previous) == 0) continue;
    appendStringInfo(&literal, "%s%s", i == 0 ? "'{" : ",", text);
    previous = text;
  }
  appendStringInfoString(&literal, "}'");
  return literal.data;
}

}  // namespace

const char* knots_literal(const ScaleType& type, ColumnSample& sample) {
  return type.is_real() ? literal_of(type, sample.reals, sample.count)
                        : literal_of(type, sample.integers, sample.count);
}

const char* example_literal(const ScaleType& type) {
  if (type.family == Family::kBoolean) return "'{false,true}'";
  if (type.family == Family::kTime) return "'{00:00,24:00}'";
  if (type.oid == TIMESTAMPTZOID) return "'{2025-01-01 00:00+00,2030-01-01 00:00+00}'";
  if (type.family == Family::kDateTime) return "'{2025-01-01,2030-01-01}'";
  return "'{0,1000}'";
}

}  // namespace zrefine
