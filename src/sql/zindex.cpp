// Making, checking and refitting an index, and what is behind CREATE INDEX ... USING zorder.
#include "pg/nodes.h"
#include "zindex/ddl.h"
#include "zindex/health.h"
#include "zindex/refit.h"
#include "zindex/statement.h"

extern "C" {
#include "commands/event_trigger.h"
#include "funcapi.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

PGDLLEXPORT Datum zindex_ddl(PG_FUNCTION_ARGS);
PGDLLEXPORT Datum zindex(PG_FUNCTION_ARGS);
PGDLLEXPORT Datum zindex_check(PG_FUNCTION_ARGS);
PGDLLEXPORT Datum zindex_refit(PG_FUNCTION_ARGS);
PGDLLEXPORT Datum zindex_refit_ddl(PG_FUNCTION_ARGS);
PGDLLEXPORT Datum zindex_swap(PG_FUNCTION_ARGS);
PGDLLEXPORT Datum zindex_trigger(PG_FUNCTION_ARGS);
PGDLLEXPORT Datum zindex_handler(PG_FUNCTION_ARGS);
PG_FUNCTION_INFO_V1(zindex_ddl);
PG_FUNCTION_INFO_V1(zindex);
PG_FUNCTION_INFO_V1(zindex_check);
PG_FUNCTION_INFO_V1(zindex_refit);
PG_FUNCTION_INFO_V1(zindex_refit_ddl);
PG_FUNCTION_INFO_V1(zindex_swap);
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

extern "C" Datum zindex_check(PG_FUNCTION_ARGS) {
  const auto health = health_of(PG_GETARG_OID(0));
  if (!health) PG_RETURN_NULL();
  TupleDesc row_type = nullptr;
  get_call_result_type(fcinfo, nullptr, &row_type);
  std::array<Datum, 3> values = {ObjectIdGetDatum(health->table),
                                 BoolGetDatum(health->needs_refit.value_or(false)),
                                 CStringGetTextDatum(health->reason ? health->reason : "")};
  std::array<bool, 3> nulls = {false, !health->needs_refit, health->reason == nullptr};
  return HeapTupleGetDatum(heap_form_tuple(BlessTupleDesc(row_type), values.data(), nulls.data()));
}

extern "C" Datum zindex_refit(PG_FUNCTION_ARGS) { PG_RETURN_OID(refit(PG_GETARG_OID(0))); }

extern "C" Datum zindex_refit_ddl(PG_FUNCTION_ARGS) {
  InitMaterializedSRF(fcinfo, MAT_SRF_USE_EXPECTED_DESC);
  const auto* result = reinterpret_cast<ReturnSetInfo*>(fcinfo->resultinfo);
  for (const char* statement : Each<char>(refit_statements(PG_GETARG_OID(0)))) {
    Datum text = CStringGetTextDatum(statement);
    bool is_null = false;
    tuplestore_putvalues(result->setResult, result->setDesc, &text, &is_null);
  }
  return 0;
}

extern "C" Datum zindex_swap(PG_FUNCTION_ARGS) {
  PG_RETURN_OID(swap_index(PG_GETARG_OID(0), text_to_cstring(PG_GETARG_TEXT_PP(1))));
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
