#include "zindex/statement.h"

#include "pg/nodes.h"
#include "zindex/ddl.h"
#include "zindex/fit.h"

extern "C" {
#include "access/amapi.h"
#include "access/htup_details.h"
#include "catalog/namespace.h"
#include "catalog/pg_am.h"
#include "catalog/pg_class.h"
#include "catalog/pg_inherits.h"
#include "catalog/pg_type.h"
#include "commands/defrem.h"
#include "commands/tablecmds.h"
#include "nodes/makefuncs.h"
#include "parser/parse_func.h"
#include "parser/parse_utilcmd.h"
#include "utils/backend_status.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/syscache.h"
}

namespace zrefine {
namespace {

constexpr const char* kMethod = "zorder";

void refuse(const char* what, const char* hint) {
  ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
          errmsg("an index USING zorder cannot have %s", what), errhint("%s", hint));
}

void check_clauses(const IndexStmt* statement) {
  if (statement->unique) {
    refuse("UNIQUE", "Different rows may share a key. Add a unique B-tree beside this index.");
  }
  for (const IndexElem* column : Each<IndexElem>(statement->indexParams)) {
    if (column->ordering == SORTBY_DESC || column->nulls_ordering == SORTBY_NULLS_FIRST) {
      refuse(column->ordering == SORTBY_DESC ? "DESC" : "NULLS FIRST",
             "Leave it out: the index serves either order alike.");
    }
    if (column->opclass != NIL || column->collation != NIL) {
      refuse(column->opclass != NIL ? "an operator class" : "a collation",
             "Leave it out: only a column's type decides how it is indexed.");
    }
  }
}

/// As the statement itself will: the check of ownership first, and then the same locks.
Oid lock_table(const IndexStmt* statement) {
  const LOCKMODE mode = statement->concurrent ? ShareUpdateExclusiveLock : ShareLock;
  const Oid table =
      RangeVarGetRelidExtended(statement->relation, mode, 0, RangeVarCallbackOwnsRelation, nullptr);
  if (statement->relation->inh && get_rel_relkind(table) == RELKIND_PARTITIONED_TABLE) {
    find_all_inheritors(table, mode, nullptr);
  }
  return table;
}

/// Whether the server will skip the statement or refuse it, whatever the key.
bool name_is_taken(const IndexStmt* statement, Oid table) {
  return statement->idxname != nullptr &&
         OidIsValid(get_relname_relid(statement->idxname, get_rel_namespace(table)));
}

const char* spec_for(const IndexStmt* statement, const Target& target) {
  if (!name_is_taken(statement, target.table) && !is_repeated_by_citus(target.table)) {
    const char* spec = fit_zkey(target);
    warn_of_duplicate(target);
    warn_of_row_security(target);
    return spec;
  }
  // No row will ever get a key under this one.
  const char* spec = "v2 guessed";
  for (int i = 0; i < target.columns.size(); ++i)
    spec = psprintf("%s %s", spec, target.columns[i].dims() == 2 ? "pair" : "scale");
  return spec;
}

Node* call_of(Oid zkey, const char* spec, const Target& target) {
  A_Const* text = makeNode(A_Const);
  text->val.sval = *makeString(pstrdup(spec));
  text->location = -1;
  RowExpr* row = makeNode(RowExpr);
  for (const TargetColumn& column : target.columns) row->args = lappend(row->args, column.source);
  row->row_format = COERCE_EXPLICIT_CALL;
  row->location = -1;
  List* name = list_make2(makeString(get_namespace_name(get_func_namespace(zkey))),
                          makeString(get_func_name(zkey)));
  return as_node(makeFuncCall(name, list_make2(text, row), COERCE_EXPLICIT_CALL, -1));
}

bool calls(const IndexElem* column, Oid zkey) {
  const auto* call = NODE_AS(FuncCall, column->expr);
  if (call == nullptr || list_length(call->args) != 2 ||
      std::strcmp(strVal(llast(call->funcname)), "zkey") != 0) {
    return false;
  }
  const std::array<Oid, 2> types = {TEXTOID, RECORDOID};
  return LookupFuncName(call->funcname, types.size(), types.data(), /*missing_ok=*/true) == zkey;
}

/// What the server would call an index on the columns as they are written.
char* usual_name(const IndexStmt* statement, Oid table) {
  const IndexStmt* analysed = transformIndexStmt(table, copy_node(statement), nullptr);
  List* names = NIL;
  const char* joined = nullptr;
  for (const IndexElem* column :
       Each<IndexElem>(list_concat_copy(analysed->indexParams, analysed->indexIncludingParams))) {
    char* plain = column->indexcolname != nullptr ? column->indexcolname : column->name;
    if (plain == nullptr) plain = pstrdup("expr");
    String* name = makeString(plain);
    for (int n = 1; list_member(names, name); ++n) name->sval = psprintf("%s%d", plain, n);
    names = lappend(names, name);
    joined = joined == nullptr ? name->sval : psprintf("%s_%s", joined, name->sval);
  }
  return ChooseRelationName(get_rel_name(table), joined, "idx", get_rel_namespace(table), false);
}

}  // namespace

void name_keys(IndexStmt* statement, Oid zkey) {
  for (IndexElem* column : Each<IndexElem>(statement->indexParams)) {
    if (!calls(column, zkey)) continue;
    // Citus's coordinator has chosen a name by now, and its workers must find the same.
    if (manager_of(RangeVarGetRelid(statement->relation, NoLock, true)) == Manager::kCitus) return;
    column->indexcolname = MemoryContextStrdup(GetMemoryChunkContext(statement), kMethod);
  }
}

void rewrite_statement(IndexStmt* statement, Oid zkey) {
  // The trigger's own memory is gone by the time that the statement runs.
  MemoryContext lasting = GetMemoryChunkContext(statement);
  if (std::strcmp(statement->accessMethod, kMethod) == 0) {
    const Oid table = lock_table(statement);
    check_clauses(statement);
    const Target target = target_of_statement(table, statement);
    IndexElem* key = makeNode(IndexElem);
    key->expr = call_of(zkey, spec_for(statement, target), target);
    const List* columns = list_make1(key);
    // A worker of Citus must find the name that the coordinator chose before its trigger fired.
    if (statement->idxname == nullptr && target.manager == Manager::kCitus) {
      statement->idxname = MemoryContextStrdup(lasting, usual_name(statement, table));
    }

    MemoryContext own = MemoryContextSwitchTo(lasting);
    statement->accessMethod = pstrdup("btree");
    statement->indexParams = copy_node(columns);
    MemoryContextSwitchTo(own);
  }
  name_keys(statement, zkey);
}

Oid installed_zkey() {
  HeapTuple row = SearchSysCacheCopy1(AMNAME, CStringGetDatum(kMethod));
  return row != nullptr ? find_zkey(reinterpret_cast<Form_pg_am>(GETSTRUCT(row))->amhandler)
                        : InvalidOid;
}

Node* placeholder_access_method() {
  // Tools ask every access method for its properties, and must get an answer.
  if (MyBEEntry != nullptr && MyBEEntry->st_progress_command == PROGRESS_COMMAND_CREATE_INDEX) {
    ereport(
        ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
        errmsg("USING zorder works only in a CREATE INDEX statement of its own"),
        errdetail("It needs the event trigger \"zrefine_create_index\" to be enabled, which "
                  "does not fire within CREATE SCHEMA, or on a hypertable."),
        errhint("Create the index separately, or with zindex(). For hypertables, add zrefine to "
                "shared_preload_libraries."));
  }
  IndexAmRoutine* routine = makeNode(IndexAmRoutine);
  routine->amcanmulticol = true;
  routine->amcaninclude = true;
  routine->amoptions = [](Datum, bool) -> bytea* { return nullptr; };
  return as_node(routine);
}

}  // namespace zrefine
