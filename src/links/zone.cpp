#include "links/zone.h"

#include "pg/versions.h"

extern "C" {
#include "catalog/pg_type.h"
#include "parser/scansup.h"
#include "utils/builtins.h"
#include "utils/datetime.h"
#include "utils/timestamp.h"
}

namespace zrefine {
namespace {

// A POSIX zone may be a week and an hour from UTC.
constexpr int64 kMaxOffset = 8 * USECS_PER_DAY;

/// A stretch of instants with one offset. `end` is the first that has the next.
struct Era {
  int64 start;
  int64 end;
  int64 offset;
};

/// Visits, in order, the eras that cover `reach` on each side of `instant`, cut to about that.
template <typename Visit>
void for_each_era(const pg_tz* rules, int64 instant, int64 reach, Visit visit) {
  const int64 end = instant + reach;
  for (int64 start = instant - reach; start < end;) {
    // At the very second of a zone's last listed change, the server sees no later one.
    const pg_time_t time = timestamptz_to_time_t(start) + 1;
    long offset = 0;
    long next_offset = 0;
    int is_dst = 0;
    pg_time_t change = 0;
    const bool changes =
        pg_next_dst_boundary(&time, &offset, &is_dst, &change, &next_offset, &is_dst, rules) > 0 &&
        change > time && change <= timestamptz_to_time_t(end);
    const Era era{start, changes ? time_t_to_timestamptz(change) : end, offset * USECS_PER_SEC};
    visit(era);
    start = era.end;
  }
}

}  // namespace

std::optional<Zone> Zone::of(Datum value, Oid type) {
  const auto fixed = [](int64 seconds) {
    return Zone(nullptr, {seconds * USECS_PER_SEC, seconds * USECS_PER_SEC});
  };
  if (type == INTERVALOID) {
    const auto* offset = reinterpret_cast<const ::Interval*>(DatumGetPointer(value));
    if (offset->month != 0 || offset->day != 0) return std::nullopt;
    // The server keeps the seconds in an int, where more would wrap around.
    const int64 seconds = offset->time / USECS_PER_SEC;
    return std::abs(seconds) <= PG_INT32_MAX ? std::optional(fixed(seconds)) : std::nullopt;
  }

  std::array<char, TZ_STRLEN_MAX + 1> name{};
  text_to_cstring_buffer(DatumGetTextPP(value), name.data(), name.size());
  char* lower = downcase_truncate_identifier(name.data(), strlen(name.data()), false);
  int seconds = 0;
  const int kind = decode_zone_abbreviation(lower, &seconds);
  pfree(lower);
  if (kind == TZ || kind == DTZ) return fixed(seconds);
  // One whose meaning has changed, such as MSK, need not have its zone's offset of the day.
  if (kind == DYNTZ) return Zone(nullptr, {-USECS_PER_DAY, USECS_PER_DAY});
  const pg_tz* rules = pg_tzset(name.data());
  return rules != nullptr ? std::optional(Zone(rules, {})) : std::nullopt;
}

Period Zone::instants_showing(Period local) const {
  if (rules_ == nullptr) return local.moved(-offsets_.most, -offsets_.least);
  const auto first = [this](int64 time) {
    int64 found = PG_INT64_MAX;
    for_each_era(rules_, time, kMaxOffset, [&](const Era& era) {
      const int64 instant = std::max(era.start, time - era.offset);
      if (instant < era.end) found = std::min(found, instant);
    });
    return found;
  };
  const auto last = [this](int64 time) {
    int64 found = PG_INT64_MIN;
    for_each_era(rules_, time, kMaxOffset, [&](const Era& era) {
      const int64 instant = std::min(era.end - 1, time - era.offset);
      if (instant >= era.start) found = std::max(found, instant);
    });
    return found;
  };
  return local.with(first, last);
}

Period Zone::times_read_as(Period instants) const {
  return instants.with([this](int64 first) { return first + offsets_near(first).least; },
                       [this](int64 last) { return last + offsets_near(last).most; });
}

std::optional<int64> Zone::steady_offset(int64 instant) const {
  const Offsets offsets = offsets_near(instant);
  return offsets.least == offsets.most ? std::optional(offsets.least) : std::nullopt;
}

// To read a local time, the server takes it for UTC, goes back a day, and chooses between the
// offsets on either side of the next change. So the offset that it uses is in force within a day
// and two offsets of the result.
Zone::Offsets Zone::offsets_near(int64 instant) const {
  if (rules_ == nullptr) return offsets_;
  const auto within = [&](int64 offset) {
    Offsets found{kMaxOffset, -kMaxOffset};
    for_each_era(rules_, instant, USECS_PER_DAY + USECS_PER_HOUR + 2 * offset, [&](const Era& era) {
      found = {std::min(found.least, era.offset), std::max(found.most, era.offset)};
    });
    return found;
  };
  const Offsets wide = within(kMaxOffset);
  return wide.least == wide.most ? wide : within(std::max(-wide.least, wide.most));
}

}  // namespace zrefine
