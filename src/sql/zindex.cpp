// zindex_ddl and zindex.
#include "zindex/ddl.h"

extern "C" {
#include "utils/builtins.h"
#include "utils/lsyscache.h"

PGDLLEXPORT Datum zindex_ddl(PG_FUNCTION_ARGS);
PGDLLEXPORT Datum zindex(PG_FUNCTION_ARGS);
PG_FUNCTION_INFO_V1(zindex_ddl);
PG_FUNCTION_INFO_V1(zindex);
}

using namespace zrefine;

extern "C" Datum zindex_ddl(PG_FUNCTION_ARGS) {
  const Target target = find_target(PG_GETARG_OID(0), PG_GETARG_DATUM(1), /*must_own=*/false);
  const Oid schema = get_func_namespace(fcinfo->flinfo->fn_oid);
  PG_RETURN_TEXT_P(cstring_to_text(index_statement(target, schema)));
}

extern "C" Datum zindex(PG_FUNCTION_ARGS) {
  const Target target = find_target(PG_GETARG_OID(0), PG_GETARG_DATUM(1), /*must_own=*/true);
  const Oid schema = get_func_namespace(fcinfo->flinfo->fn_oid);
  PG_RETURN_OID(create_index(target, schema));
}
