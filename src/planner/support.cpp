// Planner support functions. The planner calls one whenever it simplifies a call of ours, which
// loads the library in time for the hooks to see the first query of a connection.
#include "core/count.h"
#include "core/widen.h"
#include "sql/arguments.h"

extern "C" {
PG_FUNCTION_INFO_V1(zkey_support);
}

/// Loading the library is all that this one is for.
extern "C" Datum zkey_support(FunctionCallInfo /*fcinfo*/) { PG_RETURN_POINTER(nullptr); }
