// Tables whose rows another extension keeps elsewhere, and whose statements it runs its own way.
#pragma once

#include "pg/server.h"

namespace zrefine {

enum class Manager : uint8 {
  kNone,
  /// A hypertable. Its rows are in chunks, which are its children by inheritance.
  kTimescale,
  /// A distributed or a reference table. Its rows are in shards, on other servers.
  kCitus,
};

/// Takes no lock on the table.
Manager manager_of(Oid table);

/// The hypertable of which this is a chunk, if any.
Oid hypertable_of(Oid table);

/// Whether Citus is only repeating a statement here, on a worker's empty copy of a table.
bool is_repeated_by_citus(Oid table);

}  // namespace zrefine
