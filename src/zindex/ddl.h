// The CREATE INDEX statement for a target, and running it.
#pragma once

#include "zindex/target.h"

namespace zrefine {

/// The extension's zkey, given any other of its functions. Invalid before ALTER EXTENSION UPDATE.
Oid find_zkey(Oid sibling);

/// Fits the index to the rows. `schema` is the extension's.
const char* index_statement(const Target& target, Oid schema);

/// Runs that statement, and returns the new index.
Oid create_index(const Target& target, Oid schema);

/// For whoever is about to create a fitted index.
void warn_of_row_security(const Target& target);

}  // namespace zrefine
