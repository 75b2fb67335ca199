// Computes zkey, and checks its arguments.
#pragma once

#include "pg/nodes.h"

extern "C" {
#include "nodes/primnodes.h"
}

namespace zrefine {

/// `site` keeps the parsed spec and the columns' types for its next call.
int64 key_of_row(FmgrInfo* site, Datum spec, Datum row);

/// Raises the errors that the call would raise for every row, as far as its text shows them. So an
/// index that could take no row is refused even while its table is empty.
void check_key_call(const FuncExpr* call);

}  // namespace zrefine
