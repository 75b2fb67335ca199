// The index that a refit is to replace: looked up, locked and checked.
#pragma once

#include "pg/vector.h"
#include "zindex/manager.h"
#include "zindex/stored_key.h"

extern "C" {
#include "storage/lockdefs.h"
}

namespace zrefine {

struct OldIndex {
  Oid index;
  Oid table;
  StoredKey key;
  Manager manager;
  /// The partitioned indexes from this one down, each before its children.
  Vector<Oid> parents;
  /// The others, which is this one alone unless it is partitioned.
  Vector<Oid> leaves;

  bool drops_concurrently() const { return parents.empty() && manager != Manager::kTimescale; }
};

/// Locks the table and its partitions, once the caller is known to own it. Raises an error that
/// names the cause if the index cannot be refitted.
OldIndex lock_old_index(Oid index, LOCKMODE mode);

/// A spec for the same columns and condition, sampled as for CREATE INDEX ... USING zorder.
const char* fit_again(const OldIndex& old);

/// Builds the replacement of `index`, or of one of its members, in this transaction.
void create_replacement(Oid index, const char* spec);

/// Null unless the index has a replacement that is valid, and has its columns and condition.
const char* spec_of_replacement(Oid index);

}  // namespace zrefine
