// The CREATE INDEX statement for a target, and running it.
#pragma once

#include "zindex/target.h"

namespace zrefine {

/// Fits the index to the rows, and raises an error if there are none. `schema` is the extension's.
const char* index_statement(const Target& target, Oid schema);

/// Runs that statement, and returns the new index.
Oid create_index(const Target& target, Oid schema);

}  // namespace zrefine
