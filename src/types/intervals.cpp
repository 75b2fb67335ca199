// interval. No key holds one, but estimates meet them in bounds such as `now() - '1 day'`.
#include "pg/versions.h"
#include "types/types.h"

extern "C" {
#include "catalog/pg_type.h"
#include "datatype/timestamp.h"
}

namespace zrefine {
namespace {

double microseconds_of(Datum value) {
  const auto* interval = reinterpret_cast<const ::Interval*>(DatumGetPointer(value));
  if (is_infinite_interval(interval)) return NAN;
  const double days = static_cast<double>(interval->month) * DAYS_PER_MONTH + interval->day;
  return days * USECS_PER_DAY + static_cast<double>(interval->time);
}

}  // namespace

extern constexpr Family kIntervals = {
    .types = {{.oid = INTERVALOID, .family = &kIntervals}},
    .line = Line::kDuration,
    .measure = microseconds_of,
};

}  // namespace zrefine
