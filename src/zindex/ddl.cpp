#include "zindex/ddl.h"

#include "zindex/fit.h"

extern "C" {
#include "access/htup_details.h"
#include "access/relation.h"
#include "access/xact.h"
#include "executor/spi.h"
#include "lib/stringinfo.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"
}

namespace zrefine {
namespace {

// The index has no name, so the server picks a free one wherever and whenever this is run.
const char* statement_with(const Target& target, const char* schema, const Fit& fit) {
  StringInfoData statement;
  initStringInfo(&statement);
  appendStringInfo(&statement, "CREATE INDEX ON %s (%s.zorder(", target.name, schema);
  for (int dim = 0; dim < target.dims; ++dim) {
    appendStringInfo(&statement, "%s%s.zscale(%s, '%s')", dim == 0 ? "" : ", ", schema,
                     target.columns[dim].name, fit.knots[dim]);
  }
  appendStringInfoString(&statement, "))");
  return statement.data;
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

const char* index_statement(const Target& target, Oid schema) {
  const char* schema_name = quote_identifier(get_namespace_name(schema));
  if (const auto fit = fit_to_rows(target)) return statement_with(target, schema_name, *fit);
  ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
          errmsg("cannot choose knots for \"%s\", because it is empty", get_rel_name(target.table)),
          errhint("Load the rows first, or write the values that you expect as knots: %s",
                  statement_with(target, schema_name, example_fit(target))));
}

Oid create_index(const Target& target, Oid schema) {
  const char* statement = index_statement(target, schema);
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
    if (is_from_this_transaction(list_nth_oid(added, i))) return list_nth_oid(added, i);
  }
  elog(ERROR, "found no new index on %s", target.name);
}

}  // namespace zrefine
