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

/// Gives a notice if an index has the same columns and condition, and nothing before its key.
void warn_of_duplicate(const Target& target);

/// Runs a statement that returns no rows.
void run_statement(const char* sql);

/// For whoever is about to create a fitted index.
void warn_of_row_security(const Target& target);

}  // namespace zrefine
