#include "zindex/old_index.h"

#include "zindex/as_owner.h"
#include "zindex/ddl.h"
#include "zindex/definition.h"
#include "zindex/fit.h"
#include "zindex/statement.h"

extern "C" {
#include "access/relation.h"
#include "access/xact.h"
#include "catalog/index.h"
#include "catalog/pg_collation.h"
#include "catalog/pg_inherits.h"
#include "catalog/pg_type.h"
#include "commands/tablecmds.h"
#include "nodes/makefuncs.h"
#include "parser/parse_utilcmd.h"
#include "parser/parser.h"
#include "storage/lmgr.h"
#include "tcop/utility.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"
}

namespace zrefine {
namespace {

Oid table_of(Oid index) {
  const Oid table = IndexGetRelation(index, /*missing_ok=*/true);
  if (OidIsValid(table)) return table;
  const char* name = get_rel_name(index);
  if (name == nullptr) {
    ereport(ERROR, errcode(ERRCODE_UNDEFINED_OBJECT), errmsg("no index has OID %u", index),
            errhint("It may have been dropped or refitted meanwhile."));
  }
  ereport(ERROR, errcode(ERRCODE_WRONG_OBJECT_TYPE), errmsg("\"%s\" is not an index", name),
          errhint("The view zindex_health lists the z-order indexes."));
}

[[noreturn]] void refuse(Oid index, int code, const char* detail, const char* hint) {
  ereport(ERROR, errcode(code), errmsg("cannot refit index \"%s\"", get_rel_name(index)),
          errdetail("%s", detail), errhint("%s", hint));
}

StoredKey refittable_key(Oid index) {
  const auto key = stored_key(index);
  if (!key || key->columns == NIL) {
    refuse(index, ERRCODE_WRONG_OBJECT_TYPE,
           "None of its columns is a call of zkey on a ROW(), or of zorder on calls of zscale.",
           "Replace it with CREATE INDEX ... USING zorder.");
  }
  if (key->is_unique) {
    refuse(index, ERRCODE_FEATURE_NOT_SUPPORTED, "Another key would change which rows conflict.",
           "Use a plain B-tree for the constraint.");
  }
  if (const Oid governor = governor_of(index); OidIsValid(governor)) {
    const bool is_chunk = get_rel_relkind(governor) == RELKIND_RELATION;
    refuse(index, ERRCODE_WRONG_OBJECT_TYPE,
           is_chunk ? "It is on a chunk of a hypertable." : "It is part of a partitioned index.",
           psprintf("Refit %s%s.", is_chunk ? "the index on " : "", sql_name(governor)));
  }
  if (!key->is_valid && get_rel_relkind(index) == RELKIND_PARTITIONED_INDEX) {
    refuse(index, ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE,
           "It is not valid, so some partition lacks it.",
           "Attach an index for each partition first, or drop it and create it again.");
  }
  return *key;
}

// Whatever has that name is going to be dropped.
void check_replacement_name(Oid index) {
  const Oid other = replacement_of(index);
  if (!OidIsValid(other)) return;
  if (IndexGetRelation(other, true) == IndexGetRelation(index, false) && stored_key(other)) return;
  refuse(index, ERRCODE_DUPLICATE_TABLE,
         psprintf("Its replacement needs the name \"%s\".", get_rel_name(other)),
         "Rename the relation that has it.");
}

IndexStmt* parsed(const char* sql) {
  return castNode(IndexStmt, nth<RawStmt>(raw_parser(sql, RAW_PARSE_DEFAULT), 0)->stmt);
}

/// For analysing the text of a definition, which runs the owner's code: the constant of a domain's
/// array is checked as it is read.
template <typename Work>
void as_owner_of(Oid table, Work work) {
  Relation relation = relation_open(table, NoLock);
  const Oid owner = relation->rd_rel->relowner;
  relation_close(relation, NoLock);
  as_owner(owner, [&] {
    set_for_this_level("search_path", kDefinitionPath);
    work();
  });
}

// The owner may have no right to use the extension's schema, so zkey is not looked up by its name.
IndexStmt* analysed_replacement(Oid index, const char* spec, const char* sql) {
  const Oid table = IndexGetRelation(index, false);
  const Oid zkey = installed_zkey();
  const int position = stored_key(index).value_or(StoredKey{}).column;
  IndexStmt* statement = parsed(sql);
  name_keys(statement, zkey);
  auto* key = nth<IndexElem>(statement->indexParams, position);
  if (key->indexcolname == nullptr) key->indexcolname = get_func_name(zkey);
  key->expr = nth<Node>(castNode(FuncCall, key->expr)->args, 1);
  as_owner_of(table, [&] { statement = transformIndexStmt(table, statement, sql); });

  key = nth<IndexElem>(statement->indexParams, position);
  Const* text =
      makeConst(TEXTOID, -1, DEFAULT_COLLATION_OID, -1, CStringGetTextDatum(spec), false, false);
  key->expr = as_node(makeFuncExpr(zkey, INT8OID, list_make2(text, key->expr), InvalidOid,
                                   DEFAULT_COLLATION_OID, COERCE_EXPLICIT_CALL));
  return statement;
}

/// As stored_columns() gives them.
List* columns_of(const IndexStmt* statement, Oid table) {
  List* columns = NIL;
  for (const IndexElem* column :
       Each<IndexElem>(list_concat_copy(statement->indexParams, statement->indexIncludingParams))) {
    columns = lappend(columns, column->expr != nullptr
                                   ? column->expr
                                   : as_node(makeInteger(get_attnum(table, column->name))));
  }
  return columns;
}

}  // namespace

OldIndex lock_old_index(Oid index, LOCKMODE mode) {
  const Oid table = table_of(index);
  RangeVarCallbackOwnsRelation(makeRangeVar(nullptr, get_rel_name(table), -1), table, InvalidOid,
                               nullptr);
  LockRelationOid(table, mode);
  LockRelationOid(index, AccessShareLock);
  OldIndex old{index, table_of(index), refittable_key(index), manager_of(table), {}, {}};
  Relation relation = relation_open(table, NoLock);
  check_table(relation, /*must_own=*/true);
  relation_close(relation, NoLock);

  if (get_rel_relkind(table) == RELKIND_PARTITIONED_TABLE)
    find_all_inheritors(table, mode, nullptr);
  const List* members = find_all_inheritors(index, AccessShareLock, nullptr);
  for (int i = 0; i < list_length(members); ++i) {
    const Oid member = list_nth_oid(members, i);
    check_replacement_name(member);
    (get_rel_relkind(member) == RELKIND_INDEX ? old.leaves : old.parents).push_back(member);
  }
  return old;
}

const char* fit_again(const OldIndex& old) {
  const char* columns = nullptr;
  bool is_plain = old.key.predicate == nullptr;
  for (auto* column : Each<Node>(old.key.columns)) {
    is_plain &= IsA(column, Var);
    const char* sql = psprintf("(%s)", sql_of(old.index, column));
    columns = columns == nullptr ? sql : psprintf("%s, %s", columns, sql);
  }
  const char* sql = psprintf("CREATE INDEX ON %s USING zorder (%s)%s", sql_name(old.table), columns,
                             where_clause(old.index, old.key));
  const char* spec = nullptr;
  const auto fit = [&] {
    const Target target = target_of_statement(old.table, parsed(sql));
    spec = fit_zkey(target);
    warn_of_row_security(target);
  };
  // The sample decides for itself as whom it reads plain columns.
  is_plain ? fit() : as_owner_of(old.table, fit);
  return spec;
}

// The statement itself is the caller's, since the owner may have no right to create in the schema.
void create_replacement(Oid index, const char* spec) {
  const char* sql = replacement_statement(index, spec, Build::kBlocking);
  PlannedStmt* plan = makeNode(PlannedStmt);
  plan->commandType = CMD_UTILITY;
  plan->utilityStmt = as_node(analysed_replacement(index, spec, sql));
  PushActiveSnapshot(GetTransactionSnapshot());
  ProcessUtility(plan, sql, false, PROCESS_UTILITY_QUERY, nullptr, nullptr, None_Receiver, nullptr);
  PopActiveSnapshot();
  CommandCounterIncrement();
}

// A replacement outlives its index, whose name may then go to one on other columns. Reading a
// definition back can change its tree, so the two indexes cannot be compared directly.
const char* spec_of_replacement(Oid index) {
  const Oid replacement = replacement_of(index);
  const auto key = stored_key(replacement);
  if (!key || !key->is_valid || key->is_unique || key->spec == nullptr) return nullptr;
  const IndexStmt* wanted = analysed_replacement(
      index, key->spec, replacement_statement(index, key->spec, Build::kBlocking));
  const bool is_alike =
      equal(wanted->whereClause, key->predicate) &&
      equal(columns_of(wanted, IndexGetRelation(index, false)), stored_columns(replacement));
  return is_alike ? key->spec : nullptr;
}

}  // namespace zrefine
