// Whether an index would gain from a refit: one row of zindex_health.
//
// It is made to be polled. It reads no row, runs no user's code, waits for no lock and keeps none.
#pragma once

#include "pg/server.h"

namespace zrefine {

struct Health {
  Oid table;
  /// Absent where that cannot be told.
  std::optional<bool> needs_refit;
  /// Null if all is well.
  const char* reason;
};

/// Absent unless it is a z index that stands for itself, on a table that the user may read whole.
std::optional<Health> health_of(Oid index);

}  // namespace zrefine
