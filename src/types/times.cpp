// time, as microseconds since midnight.
#include "types/types.h"

extern "C" {
#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "utils/date.h"
#include "utils/datetime.h"
}

namespace zrefine {
namespace {

int64 integer_of(Datum value) { return DatumGetTimeADT(value); }

const char* knot_text(const ColumnType& /*type*/, Number knot) {
  char* text = allocate<char>(MAXDATELEN + 1);
  pg_tm fields{};
  fsec_t fraction = 0;
  time2tm(knot.integer, &fields, &fraction);
  EncodeTimeOnly(&fields, fraction, false, 0, USE_ISO_DATES, text);
  return text;
}

}  // namespace

extern constexpr Family kTimes = {
    .types = {{.oid = TIMEOID,
               .family = &kTimes,
               .integer_of = integer_of,
               .max = USECS_PER_DAY,
               .unit = USECS_PER_HOUR,
               .example_knots = "{00:00,24:00}"}},
    .line = Line::kTimeOfDay,
    .knot_text = knot_text,
    .nearest_value = nearest_in_range,
};

}  // namespace zrefine
