// date, as days, and timestamp and timestamptz, as microseconds.
#include "types/types.h"

extern "C" {
#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "pgtime.h"
#include "utils/date.h"
#include "utils/datetime.h"
#include "utils/timestamp.h"
}

namespace zrefine {

extern const Family kDateTimes;

namespace {

int64 days_of(Datum value) { return DatumGetDateADT(value); }
int64 microseconds_of(Datum value) { return DatumGetTimestamp(value); }

/// The offsets from UTC, in microseconds, that the session's zone uses around some instant.
struct Offsets {
  int64 min = PG_INT64_MAX;
  int64 max = PG_INT64_MIN;
  int changes = 0;

  void add(long seconds) {
    min = std::min<int64>(min, seconds * USECS_PER_SEC);
    max = std::max<int64>(max, seconds * USECS_PER_SEC);
  }
};

Offsets offsets_near(TimestampTz instant) {
  // A POSIX zone may be a week and an hour from UTC. So may a local time be from `instant` and
  // still compare either way, and so again may the change of offset that decides how it is read.
  constexpr pg_time_t kReach = 16 * SECS_PER_DAY;
  const pg_time_t middle = timestamptz_to_time_t(instant);
  Offsets offsets;
  for (pg_time_t time = middle - kReach;;) {
    long before = 0;
    long after = 0;
    int is_dst = 0;
    pg_time_t change = 0;
    const int found =
        pg_next_dst_boundary(&time, &before, &is_dst, &change, &after, &is_dst, session_timezone);
    offsets.add(before);
    if (found <= 0 || change > middle + kReach) return offsets;
    offsets.add(after);
    ++offsets.changes;
    time = std::max(time, change) + 1;
  }
}

/// The offset at which a comparison reads this local time, unless that is out of range.
std::optional<int64> offset_at(Timestamp local) {
  if (!IS_VALID_TIMESTAMP(local)) return std::nullopt;
  int overflow = 0;
  const TimestampTz instant = timestamp2timestamptz_opt_overflow(local, &overflow);
  if (overflow != 0) return std::nullopt;
  return local - instant;
}

// The server turns the column's local time into an instant, not the other way round, and that
// goes backwards where clocks skip an hour. So there is no inverse, only bounds on the offset.
Position among_local_times(TimestampTz instant) {
  const Offsets offsets = offsets_near(instant);
  Position position{instant + offsets.min, instant + offsets.max};
  if (offsets.changes == 1) {
    // A single change cannot lie between two local times that have the same offset.
    const auto offset = offset_at(position.lo);
    if (offset && offset == offset_at(position.hi)) position.lo = position.hi = instant + *offset;
  }
  // A date past the last timestamp is greater than every finite instant, whatever the offset.
  position.lo = std::min<int64>(position.lo, END_TIMESTAMP - 1);
  return position;
}

/// Where a finite value falls among timestamps, with time zone or without as `zoned` says.
Position among_timestamps(bool zoned, Oid value_type, Datum value) {
  Assert(is_finite(*find_type(value_type), value));
  int overflow = 0;
  Timestamp result = 0;
  if (value_type == DATEOID) {
    const DateADT date = DatumGetDateADT(value);
    result = zoned ? date2timestamptz_opt_overflow(date, &overflow)
                   : date2timestamp_opt_overflow(date, &overflow);
  } else if (value_type == TIMESTAMPOID) {
    result = DatumGetTimestamp(value);
    if (zoned) result = timestamp2timestamptz_opt_overflow(result, &overflow);
  } else {
    result = DatumGetTimestampTz(value);
    if (!zoned) return among_local_times(result);
  }
  // What does not fit lies between the finite values and the infinite one.
  if (overflow > 0) return {END_TIMESTAMP - 1, END_TIMESTAMP, true};
  if (overflow < 0) return {MIN_TIMESTAMP - 1, MIN_TIMESTAMP, true};
  return {result, result};
}

int64 day_at_or_before(Timestamp time) { return time / USECS_PER_DAY - (time % USECS_PER_DAY < 0); }
int64 day_at_or_after(Timestamp time) { return -day_at_or_before(-time); }

Position position(const ColumnType& column, const ColumnType& value_type, Datum value) {
  const int64 number = value_type.integer_of(value);
  if (column.oid == value_type.oid) return {number, number};
  if (number == value_type.min) return {column.min, column.min};
  if (number == value_type.max) return {column.max, column.max};

  const Position times = among_timestamps(column.oid == TIMESTAMPTZOID, value_type.oid, value);
  if (column.oid != DATEOID) return times;
  // A date compares as its midnight.
  const int64 lo = day_at_or_before(times.lo);
  const int64 hi = day_at_or_after(times.hi);
  return {lo, hi, day_at_or_after(times.lo) > day_at_or_before(times.hi)};
}

// See among_local_times.
bool reorders(Oid column_type, const ColumnType& value_type) {
  return value_type.oid == TIMESTAMPTZOID && column_type != TIMESTAMPTZOID;
}

const char* knot_text(const ColumnType& type, Number knot) {
  char* text = allocate<char>(MAXDATELEN + 1);
  pg_tm fields{};
  if (type.oid == DATEOID) {
    j2date(static_cast<int>(knot.integer + POSTGRES_EPOCH_JDATE), &fields.tm_year, &fields.tm_mon,
           &fields.tm_mday);
    EncodeDateOnly(&fields, USE_ISO_DATES, text);
    return text;
  }
  fsec_t fraction = 0;
  if (timestamp2tm(knot.integer, nullptr, &fields, &fraction, nullptr, nullptr) != 0) {
    ereport(ERROR, errcode(ERRCODE_DATETIME_VALUE_OUT_OF_RANGE),
            errmsg("cannot use an out-of-range timestamp as a knot"));
  }
  // These fields are in UTC, but are marked as having no zone, which would omit the "+00".
  fields.tm_isdst = 0;
  EncodeDateTime(&fields, fraction, type.oid == TIMESTAMPTZOID, 0, nullptr, USE_ISO_DATES, text);
  return text;
}

Datum nearest_value(const ColumnType& type, double number) {
  if (type.oid != DATEOID) return nearest_integer(number, MIN_TIMESTAMP, END_TIMESTAMP - 1);
  return nearest_integer(number, DATETIME_MIN_JULIAN - POSTGRES_EPOCH_JDATE,
                         DATE_END_JULIAN - POSTGRES_EPOCH_JDATE - 1);
}

constexpr ColumnType timestamp_type(Oid oid, const char* example_knots) {
  return {.oid = oid,
          .family = &kDateTimes,
          .integer_of = microseconds_of,
          .min = PG_INT64_MIN,
          .max = PG_INT64_MAX,
          .unit = USECS_PER_DAY,
          .example_knots = example_knots};
}

}  // namespace

constexpr Family kDateTimes = {
    .types = {{.oid = DATEOID,
               .family = &kDateTimes,
               .integer_of = days_of,
               .min = PG_INT32_MIN,
               .max = PG_INT32_MAX,
               .step = USECS_PER_DAY,
               .example_knots = "{2025-01-01,2030-01-01}"},
              timestamp_type(TIMESTAMPOID, "{2025-01-01,2030-01-01}"),
              timestamp_type(TIMESTAMPTZOID, "{2025-01-01 00:00+00,2030-01-01 00:00+00}")},
    .line = Line::kInstant,
    .knot_text = knot_text,
    .nearest_value = nearest_value,
    .ends_are_infinite = true,
    .position = position,
    .reorders = reorders,
};

}  // namespace zrefine
