// interval, as microseconds. As in its own order, a month has 30 days and a day 24 hours.
#include "pg/versions.h"
#include "types/types.h"

extern "C" {
#include "catalog/pg_type.h"
#include "datatype/timestamp.h"
}

namespace zrefine {
namespace {

const ::Interval* interval_of(Datum value) {
  return reinterpret_cast<const ::Interval*>(DatumGetPointer(value));
}

// The infinities of PostgreSQL 17 are no exception. They are the extremes of every field, which
// were finite values before, and a key must not change with the server's version.
double real_of(Datum value) {
  const ::Interval* interval = interval_of(value);
  const int64 days = int64{interval->month} * DAYS_PER_MONTH + interval->day;
  return static_cast<double>(static_cast<int128>(days) * USECS_PER_DAY + interval->time);
}

bool is_one_value(double real) { return std::abs(real) < 0x1p53; }

double measure(Datum value) {
  return is_infinite_interval(interval_of(value)) ? NAN : real_of(value);
}

Datum nearest_value(const ColumnType& /*type*/, double number) {
  const int64 time = DatumGetInt64(nearest_integer(number, PG_INT64_MIN, PG_INT64_MAX));
  return PointerGetDatum(make<::Interval>(::Interval{time, 0, 0}));
}

}  // namespace

extern constexpr Family kIntervals = {
    .types = {{.oid = INTERVALOID, .family = &kIntervals, .real_of = real_of}},
    .line = Line::kDuration,
    .nearest_value = nearest_value,
    .is_one_value = is_one_value,
    .measure = measure,
};

}  // namespace zrefine
