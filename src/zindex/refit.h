// Replaces an index by one that is fitted to today's rows.
//
// Each index that has storage gets a replacement beside it, under a name that follows from its own.
// A swap then gives the replacements the old names, in one transaction. psql goes on after an
// error, so no statement may count on an earlier one's success: the swap checks the replacements,
// and nothing else touches an index under its own name.
#pragma once

#include "pg/nodes.h"

namespace zrefine {

/// Blocks writes, and at its end reads too. Returns the new index.
Oid refit(Oid index);

/// The statements that do it without, each in a transaction of its own.
List* refit_statements(Oid index);

/// One of those. It requires the replacements to be valid, and to have this spec.
Oid swap_index(Oid index, const char* spec);

}  // namespace zrefine
