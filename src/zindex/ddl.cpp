#include "zindex/ddl.h"

#include "zindex/fit.h"
#include "zindex/stored_key.h"
#include "zindex/zorder_fit.h"

extern "C" {
#include "access/htup_details.h"
#include "access/relation.h"
#include "access/xact.h"
#include "catalog/dependency.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "commands/defrem.h"
#include "executor/spi.h"
#include "lib/stringinfo.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/ruleutils.h"
#include "utils/syscache.h"
}

namespace zrefine {
namespace {

const char* zkey_call(const Target& target, const char* schema) {
  StringInfoData key;
  initStringInfo(&key);
  appendStringInfo(&key, "%s.zkey(%s, ROW(", schema, quote_literal_cstr(fit_zkey(target)));
  for (const TargetColumn& column : target.columns) {
    appendStringInfo(&key, "%s%s", column.first_dim == 0 ? "" : ", ", column.sql);
  }
  appendStringInfoString(&key, "))");
  return key.data;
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

// The order of the columns hardly matters to a z-order index.
bool has_same_key(const Target& target, const StoredKey& key) {
  const void* predicate = target.predicate != nullptr ? linitial(target.expressions) : nullptr;
  if (key.column != 0 || list_length(key.columns) != target.columns.size() ||
      !equal(key.predicate, predicate)) {
    return false;
  }
  List* names = deparse_context_for(get_rel_name(target.table), target.table);
  return std::all_of(target.columns.begin(), target.columns.end(), [&](const TargetColumn& wanted) {
    for (auto* column : Each<Node>(key.columns)) {
      if (std::strcmp(deparse_expression(column, names, false, false), wanted.sql) == 0)
        return true;
    }
    return false;
  });
}

}  // namespace

Oid find_zkey(Oid sibling) {
  const std::array<Oid, 2> types = {TEXTOID, RECORDOID};
  const Oid found = GetSysCacheOid3(PROCNAMEARGSNSP, Anum_pg_proc_oid, CStringGetDatum("zkey"),
                                    PointerGetDatum(buildoidvector(types.data(), types.size())),
                                    ObjectIdGetDatum(get_func_namespace(sibling)));
  const bool is_ours = OidIsValid(found) && getExtensionOfObject(ProcedureRelationId, found) ==
                                                getExtensionOfObject(ProcedureRelationId, sibling);
  return is_ours ? found : InvalidOid;
}

// The index has no name, so the server picks a free one wherever and whenever this is run.
const char* index_statement(const Target& target, Oid schema) {
  const char* schema_name = quote_identifier(get_namespace_name(schema));
  return psprintf("CREATE INDEX ON %s (%s)", target.name,
                  target.format == Format::kZkey ? zkey_call(target, schema_name)
                                                 : fit_zorder(target, schema_name));
}

void warn_of_row_security(const Target& target) {
  if (!target.has_row_security) return;
  ereport(NOTICE,
          errmsg("the index's definition shows values from \"%s\", which has row security",
                 get_rel_name(target.table)),
          errdetail("Its knots come from the rows, and every user can read a definition."),
          errhint("If they are secret, write the index with knots of your own."));
}

void warn_of_duplicate(const Target& target) {
  const List* indexes = indexes_of(target.table);
  for (int i = 0; i < list_length(indexes); ++i) {
    const auto key = stored_key(list_nth_oid(indexes, i));
    if (!key || !key->is_valid || !has_same_key(target, *key)) continue;
    ereport(NOTICE,
            errmsg("index \"%s\" is a z-order index on the same columns",
                   get_rel_name(list_nth_oid(indexes, i))),
            errhint("Drop one of the two. zindex_refit() replaces an index."));
    return;
  }
}

void run_statement(const char* sql) {
  SPI_connect();
  const int status = SPI_execute(sql, false, 0);
  if (status != SPI_OK_UTILITY) elog(ERROR, "%s: %s", SPI_result_code_string(status), sql);
  SPI_finish();
}

Oid create_index(const Target& target, Oid schema) {
  const char* statement = index_statement(target, schema);
  warn_of_duplicate(target);
  warn_of_row_security(target);

  const List* before = indexes_of(target.table);
  if (target.manager == Manager::kCitus) {
    // It would choose a name before the event trigger can.
    const char* name = ChooseRelationName(get_rel_name(target.table), "zorder", "idx",
                                          get_rel_namespace(target.table), false);
    statement = psprintf("CREATE INDEX %s%s", quote_identifier(name),
                         statement + std::strlen("CREATE INDEX"));
  }
  run_statement(statement);

  const List* added = list_difference_oid(indexes_of(target.table), before);
  for (int i = 0; i < list_length(added); ++i) {
    if (is_from_this_transaction(list_nth_oid(added, i))) return list_nth_oid(added, i);
  }
  elog(ERROR, "found no new index on %s", target.name);
}

}  // namespace zrefine
