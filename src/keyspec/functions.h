// Recognises calls of our SQL functions. It goes by address and never by name, so a function of the
// same name in another schema is not taken for ours.
#pragma once

#include "pg/nodes.h"

extern "C" {
#include "nodes/primnodes.h"

PGDLLEXPORT Datum zencode(PG_FUNCTION_ARGS);
PGDLLEXPORT Datum zorder(PG_FUNCTION_ARGS);
PGDLLEXPORT Datum zkey(PG_FUNCTION_ARGS);
PGDLLEXPORT Datum zscale(PG_FUNCTION_ARGS);
PGDLLEXPORT Datum zjump_in(PG_FUNCTION_ARGS);
PGDLLEXPORT Datum zwithin(PG_FUNCTION_ARGS);
PGDLLEXPORT Datum zcover(PG_FUNCTION_ARGS);
// SQL's zrefine(); in C++ that name is the namespace.
PGDLLEXPORT Datum zrefine_ranges(PG_FUNCTION_ARGS);
}

namespace zrefine {

/// The C function behind `expr`, if that calls a function with planner support, as all that we look
/// for in expressions do. Null otherwise.
PGFunction entry_point(Node* expr);

/// `expr` as a call of the C function `function`, or null.
FuncExpr* as_call_of(Node* expr, PGFunction function);

/// The calls of zwithin among `clauses`, which may be RestrictInfos, and their ANDs, ORs and NOTs.
int count_withins(const List* clauses);

}  // namespace zrefine
