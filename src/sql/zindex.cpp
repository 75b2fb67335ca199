// zindex_ddl, zindex, and what is behind CREATE INDEX ... USING zorder.
#include "pg/nodes.h"
#include "zindex/ddl.h"
#include "zindex/statement.h"

extern "C" {
#include "commands/event_trigger.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

PGDLLEXPORT Datum zindex_ddl(PG_FUNCTION_ARGS);
PGDLLEXPORT Datum zindex(PG_FUNCTION_ARGS);
PGDLLEXPORT Datum zindex_trigger(PG_FUNCTION_ARGS);
PGDLLEXPORT Datum zindex_handler(PG_FUNCTION_ARGS);
PG_FUNCTION_INFO_V1(zindex_ddl);
PG_FUNCTION_INFO_V1(zindex);
PG_FUNCTION_INFO_V1(zindex_trigger);
PG_FUNCTION_INFO_V1(zindex_handler);
}

using namespace zrefine;

namespace {

Target target_of_call(FunctionCallInfo fcinfo, bool must_own) {
  const bool has_zkey = OidIsValid(find_zkey(fcinfo->flinfo->fn_oid));
  return find_target(PG_GETARG_OID(0), PG_GETARG_DATUM(1),
                     has_zkey ? Format::kZkey : Format::kZorder, must_own);
}

}  // namespace

extern "C" Datum zindex_ddl(PG_FUNCTION_ARGS) {
  const Target target = target_of_call(fcinfo, /*must_own=*/false);
  const Oid schema = get_func_namespace(fcinfo->flinfo->fn_oid);
  PG_RETURN_TEXT_P(cstring_to_text(index_statement(target, schema)));
}

extern "C" Datum zindex(PG_FUNCTION_ARGS) {
  const Target target = target_of_call(fcinfo, /*must_own=*/true);
  const Oid schema = get_func_namespace(fcinfo->flinfo->fn_oid);
  PG_RETURN_OID(create_index(target, schema));
}

extern "C" Datum zindex_trigger(PG_FUNCTION_ARGS) {
  if (!CALLED_AS_EVENT_TRIGGER(fcinfo)) {
    ereport(ERROR, errcode(ERRCODE_E_R_I_E_EVENT_TRIGGER_PROTOCOL_VIOLATED),
            errmsg("zindex_trigger() can only be called as an event trigger"));
  }
  const auto* event = reinterpret_cast<EventTriggerData*>(fcinfo->context);
  IndexStmt* statement = NODE_AS(IndexStmt, event->parsetree);
  const Oid zkey = find_zkey(fcinfo->flinfo->fn_oid);
  if (statement != nullptr && OidIsValid(zkey)) rewrite_statement(statement, zkey);
  PG_RETURN_VOID();
}

extern "C" Datum zindex_handler([[maybe_unused]] PG_FUNCTION_ARGS) {
  PG_RETURN_POINTER(placeholder_access_method());
}
