// The entry points that the planner recognises. It goes by address and never by name, so a
// function of the same name in another schema is not taken for ours.
#pragma once

#include "pg/server.h"

extern "C" {
PGDLLEXPORT Datum zencode(PG_FUNCTION_ARGS);
PGDLLEXPORT Datum zorder(PG_FUNCTION_ARGS);
PGDLLEXPORT Datum zscale(PG_FUNCTION_ARGS);
PGDLLEXPORT Datum zjump_in(PG_FUNCTION_ARGS);
PGDLLEXPORT Datum zwithin(PG_FUNCTION_ARGS);
PGDLLEXPORT Datum zcover(PG_FUNCTION_ARGS);
// SQL's zrefine(); in C++ that name is the namespace.
PGDLLEXPORT Datum zrefine_ranges(PG_FUNCTION_ARGS);
}
