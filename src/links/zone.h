// Between instants and the local times of a time zone, backwards. Neither way keeps order: local
// time repeats where clocks go back, and a skipped local time is read as a later instant.
#pragma once

#include "links/calendar.h"

extern "C" {
#include "pgtime.h"
}

namespace zrefine {

class Zone {
 public:
  static Zone of_session() { return {session_timezone, {}}; }
  /// As AT TIME ZONE reads a text or an interval. Absent where that raises an error or overflows.
  static std::optional<Zone> of(Datum value, Oid type);

  /// The instants whose local time is in `local`.
  Period instants_showing(Period local) const;
  /// The local times that are read as an instant in `instants`.
  Period times_read_as(Period instants) const;
  /// The offset from UTC, if it is the same for more than a day around `instant`.
  std::optional<int64> steady_offset(int64 instant) const;

 private:
  /// In microseconds east of UTC.
  struct Offsets {
    int64 least;
    int64 most;
  };

  Zone(const pg_tz* rules, Offsets offsets) : rules_(rules), offsets_(offsets) {}
  Offsets offsets_near(int64 instant) const;

  const pg_tz* rules_;
  /// All that is known, where there are no rules.
  Offsets offsets_;
};

}  // namespace zrefine
