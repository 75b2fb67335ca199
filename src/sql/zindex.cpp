// zindex_ddl and zindex.
#include "zindex/literal.h"

extern "C" {
#include "access/htup_details.h"
#include "access/relation.h"
#include "access/xact.h"
#include "executor/spi.h"
#include "lib/stringinfo.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

PGDLLEXPORT Datum zindex_ddl(PG_FUNCTION_ARGS);
PGDLLEXPORT Datum zindex(PG_FUNCTION_ARGS);
PG_FUNCTION_INFO_V1(zindex_ddl);
PG_FUNCTION_INFO_V1(zindex);
}

using namespace zrefine;

namespace {

using Literals = std::array<const char*, kMaxDims>;

// The index has no name, so the server picks a free one wherever and whenever this is run.
const char* statement_with(const Target& target, const char* schema, const Literals& knots) {
  StringInfoData statement;
  initStringInfo(&statement);
  appendStringInfo(&statement, "CREATE INDEX ON %s (%s.zorder(", target.name, schema);
  for (int dim = 0; dim < target.dims; ++dim) {
    appendStringInfo(&statement, "%s%s.zscale(%s, %s)", dim == 0 ? "" : ", ", schema,
                     target.columns[dim].name, knots[dim]);
  }
  appendStringInfoString(&statement, "))");
  return statement.data;
}

/// `caller` is a function of this extension, and so tells which schema that is in.
const char* statement_for(const Target& target, Oid caller) {
  const char* schema = quote_identifier(get_namespace_name(get_func_namespace(caller)));
  TableSample sample = sample_table(target);
  Literals knots{};
  if (!sample.has_rows) {
    for (int dim = 0; dim < target.dims; ++dim) {
      knots[dim] = psprintf("'%s'", target.columns[dim].type->example_knots);
    }
    ereport(
        ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
        errmsg("cannot choose knots for \"%s\", because it is empty", get_rel_name(target.table)),
        errhint("Load the rows first, or write the values that you expect as knots: %s",
                statement_with(target, schema, knots)));
  }
  for (int dim = 0; dim < target.dims; ++dim) {
    const TargetColumn& column = target.columns[dim];
    if (sample.columns[dim].count == 0) {
      ereport(NOTICE, errmsg("the sample has no finite value of column %s", column.name),
              errhint("Replace the index once the column has values."));
    }
    knots[dim] = knots_literal(*column.type, sample.columns[dim]);
  }
  return statement_with(target, schema, knots);
}

List* indexes_of(Oid table) {
  Relation relation = relation_open(table, AccessShareLock);
  List* indexes = RelationGetIndexList(relation);
  relation_close(relation, NoLock);
  return indexes;
}

// Index builds do not lock each other out, so a new index may be another transaction's.
bool is_from_this_transaction(Oid index) {
  HeapTuple row = SearchSysCache1(INDEXRELID, ObjectIdGetDatum(index));
  if (row == nullptr) return false;
  const bool ours = TransactionIdIsCurrentTransactionId(HeapTupleHeaderGetXmin(row->t_data));
  ReleaseSysCache(row);
  return ours;
}

}  // namespace

extern "C" Datum zindex_ddl(PG_FUNCTION_ARGS) {
  const Target target = find_target(PG_GETARG_OID(0), PG_GETARG_DATUM(1), /*must_own=*/false);
  PG_RETURN_TEXT_P(cstring_to_text(statement_for(target, fcinfo->flinfo->fn_oid)));
}

extern "C" Datum zindex(PG_FUNCTION_ARGS) {
  const Target target = find_target(PG_GETARG_OID(0), PG_GETARG_DATUM(1), /*must_own=*/true);
  const char* statement = statement_for(target, fcinfo->flinfo->fn_oid);

  if (target.has_row_security) {
    ereport(NOTICE,
            errmsg("the index's definition shows values from \"%s\", which has row security",
                   get_rel_name(target.table)),
            errdetail("Its knots come from the rows, and every user can read a definition."),
            errhint("If they are secret, write the index with knots of your own."));
  }

  const List* before = indexes_of(target.table);
  SPI_connect();
  const int status = SPI_execute(statement, false, 0);
  if (status != SPI_OK_UTILITY) elog(ERROR, "%s: %s", SPI_result_code_string(status), statement);
  SPI_finish();

  const List* added = list_difference_oid(indexes_of(target.table), before);
  for (int i = 0; i < list_length(added); ++i) {
    if (is_from_this_transaction(list_nth_oid(added, i))) PG_RETURN_OID(list_nth_oid(added, i));
  }
  elog(ERROR, "found no new index on %s", target.name);
}
