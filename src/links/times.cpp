// Functions of dates and timestamps, backwards.
#include "links/link.h"
#include "links/zone.h"
#include "pg/versions.h"

extern "C" {
#include "catalog/pg_type.h"
#include "parser/scansup.h"
#include "utils/datetime.h"
}

namespace zrefine {
namespace {

constexpr TimeUnit kDay{false, USECS_PER_DAY};

/// The server's DTK_ code for a unit or a field, or -1.
int code_of(Datum name) {
  const text* given = DatumGetTextPP(name);
  char* lower = downcase_truncate_identifier(VARDATA_ANY(given), VARSIZE_ANY_EXHDR(given), false);
  int code = 0;
  int kind = DecodeUnits(0, lower, &code);
  if (kind == UNKNOWN_FIELD) kind = DecodeSpecial(0, lower, &code);
  pfree(lower);
  return kind == UNITS || (kind == RESERV && code == DTK_EPOCH) ? code : -1;
}

bool counts_years(int code) {
  return code == DTK_YEAR || code == DTK_ISOYEAR || code == DTK_DECADE || code == DTK_CENTURY ||
         code == DTK_MILLENNIUM;
}

bool is_ordered(int code, Oid type) {
  if (type == INTERVALOID) return code == DTK_EPOCH || code == DTK_DAY;
  return code == DTK_EPOCH ||
         (type == TIMEOID ? code == DTK_HOUR : counts_years(code) || code == DTK_JULIAN);
}

/// Absent if it is infinite, or would move a time too far.
const ::Interval* usable_interval(Datum value) {
  const auto* interval = reinterpret_cast<const ::Interval*>(DatumGetPointer(value));
  const double days = 31 * std::fabs(interval->month) + std::fabs(interval->day);
  return days * USECS_PER_DAY + std::fabs(interval->time) <= kMaxMove ? interval : nullptr;
}

std::optional<Period> before_conversion(const BoundLink& link, Period results) {
  const auto zone = link.a ? Zone::of(*link.a, link.operand_type) : Zone::of_session();
  if (!zone) return std::nullopt;
  if (link.result_type == TIMESTAMPTZOID) return zone->times_read_as(results);
  if (link.result_type == DATEOID) results = kDay.starting_in(results);
  return link.argument_type == TIMESTAMPTZOID ? zone->instants_showing(results) : results;
}

std::optional<Period> before_truncation(const BoundLink& link, Period results) {
  const auto unit = TimeUnit::of(code_of(*link.a));
  if (!unit) return std::nullopt;
  if (link.argument_type != TIMESTAMPTZOID) return unit->starting_in(results);
  const auto zone = link.b ? Zone::of(*link.b, TEXTOID) : Zone::of_session();
  if (!zone) return std::nullopt;
  if (unit->monthly || unit->length >= USECS_PER_DAY) {
    return zone->instants_showing(unit->starting_in(zone->times_read_as(results)));
  }
  // A part of a day is cut off at the offset that the argument has.
  const auto last = [&](int64 result) {
    const auto offset = zone->steady_offset(result);
    if (!offset) return result + unit->length - 1;
    return unit->start_of(unit->number_at(result + *offset) + 1) - 1 - *offset;
  };
  const auto first = [&](int64 result) {
    return zone->steady_offset(result) ? last(result - 1) + 1 : result;
  };
  return results.with(first, last);
}

std::optional<Period> before_binning(const BoundLink& link, Period results) {
  const ::Interval* stride = usable_interval(*link.a);
  if (stride == nullptr || stride->month != 0) return std::nullopt;
  const int64 length = stride->day * USECS_PER_DAY + stride->time;
  if (length <= 0) return std::nullopt;
  // Before 15.7 and 16.3, the start of a bin that lay before the origin fell into the bin below.
  const TimeUnit bin{false, length, DatumGetInt64(*link.b) % length};
  return bin.starting_in(results).moved(0, 1);
}

std::optional<Period> before_adding(const BoundLink& link, Period results) {
  const ::Interval* interval = usable_interval(*link.a);
  if (interval == nullptr) return std::nullopt;
  const int64 sign = link.kind == Link::kAddInterval ? 1 : -1;
  const Zone zone = Zone::of_session();
  const auto in_local_time = [&](auto undo) {
    if (link.argument_type != TIMESTAMPTZOID) return undo(results);
    return zone.instants_showing(undo(zone.times_read_as(results)));
  };
  // The server adds the months, then the days, and then the rest.
  results = results.moved(-sign * interval->time, -sign * interval->time);
  if (const int64 days = sign * interval->day * USECS_PER_DAY; days != 0) {
    results = in_local_time([=](Period sums) { return sums.moved(-days, -days); });
  }
  if (const int64 months = sign * interval->month; months != 0) {
    results = in_local_time([=](Period sums) { return before_adding_months(sums, months); });
  }
  return results;
}

/// For a field that counts `length` microseconds from `origin`, fractions included.
Period with_count(Span counts, double length, double origin) {
  // The count may have been rounded to a double, or to 16 digits.
  counts = widened(counts, 1e-14);
  return Period::holding(widened({counts.lo * length + origin, counts.hi * length + origin},
                                 kRoundoff, std::abs(origin) * kRoundoff + 1));
}

Period with_years(Span counts, int code) {
  const TimeUnit unit = *TimeUnit::of(code == DTK_ISOYEAR ? DTK_YEAR : code);
  // Only decades have a number 0.
  const int64 from_one = code == DTK_DECADE ? 0 : 1;
  const double far = 180'000.0 * MONTHS_PER_YEAR / unit.length;
  Period period;
  if (counts.lo > -far) {
    const auto count = static_cast<int64>(std::ceil(std::min(counts.lo, far)));
    period.first = unit.start_of(count > 0 ? count - from_one : count);
  }
  if (counts.hi < far) {
    const auto count = static_cast<int64>(std::floor(std::max(counts.hi, -far)));
    period.last = unit.start_of((count >= 0 ? count - from_one : count) + 1) - 1;
  }
  // A year of whole weeks starts within three days of New Year.
  return code == DTK_ISOYEAR ? period.moved(-3 * USECS_PER_DAY, 3 * USECS_PER_DAY) : period;
}

std::optional<Period> before_extracting(const BoundLink& link, Span fields) {
  const int code = code_of(*link.a);
  if (!is_ordered(code, link.argument_type)) return std::nullopt;
  constexpr double kDayLength = USECS_PER_DAY;
  if (code == DTK_HOUR) return with_count({fields.lo, fields.hi + 1}, USECS_PER_HOUR, 0);
  if (code == DTK_DAY) {
    // Whole days, counted towards zero.
    return with_count(
        {fields.lo > 0 ? fields.lo : fields.lo - 1, fields.hi < 0 ? fields.hi : fields.hi + 1},
        kDayLength, 0);
  }
  if (code == DTK_EPOCH) {
    const bool from_zero = link.argument_type == TIMEOID || link.argument_type == INTERVALOID;
    const int days = from_zero ? 0 : UNIX_EPOCH_JDATE - POSTGRES_EPOCH_JDATE;
    return with_count(fields, USECS_PER_SEC, days * kDayLength);
  }
  const Period local = code == DTK_JULIAN
                           ? with_count(fields, kDayLength, -POSTGRES_EPOCH_JDATE * kDayLength)
                           : with_years(fields, code);
  return link.argument_type == TIMESTAMPTZOID ? Zone::of_session().instants_showing(local) : local;
}

std::optional<Period> before(const BoundLink& link, Span results) {
  switch (link.kind) {
    case Link::kConvertTime:
      return before_conversion(link, Period::holding(results));
    case Link::kTruncateTime:
      return before_truncation(link, Period::holding(results));
    case Link::kBin:
      return before_binning(link, Period::holding(results));
    case Link::kExtract:
      return before_extracting(link, results);
    default:
      Assert(link.kind == Link::kAddInterval || link.kind == Link::kSubtractInterval);
      return before_adding(link, Period::holding(results));
  }
}

}  // namespace

bool is_ordered_field(Datum field, Oid type) { return is_ordered(code_of(field), type); }

bool is_whole_field(Datum field) {
  const int code = code_of(field);
  return counts_years(code) || code == DTK_HOUR || code == DTK_DAY;
}

std::optional<Values> times_before(const BoundLink& link, const Values& results) {
  Values arguments;
  for (const Span span : results.spans) {
    const auto period = before(link, span);
    if (!period) return std::nullopt;
    arguments.add(period->span());
  }
  return arguments;
}

}  // namespace zrefine
