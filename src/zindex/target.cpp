#include "zindex/target.h"

#include "pg/arrays.h"
#include "pg/nodes.h"

extern "C" {
#include "access/relation.h"
#include "access/xlog.h"
#include "catalog/catalog.h"
#include "catalog/objectaddress.h"
#include "catalog/partition.h"
#include "catalog/pg_inherits.h"
#include "miscadmin.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "parser/parse_utilcmd.h"
#include "storage/bufmgr.h"
#include "utils/acl.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"
#include "utils/ruleutils.h"
#include "utils/syscache.h"
}

namespace zrefine {
namespace {

// Citus cannot be asked for a size once the transaction has written to several shards.
constexpr double kPagesOfAnyShards = 1e10;

bool has_row_security(Oid table) {
  HeapTuple row = SearchSysCache1(RELOID, ObjectIdGetDatum(table));
  if (row == nullptr) return false;
  const bool has = reinterpret_cast<Form_pg_class>(GETSTRUCT(row))->relrowsecurity;
  ReleaseSysCache(row);
  return has;
}

BlockNumber pages_in(Relation table) {
  if (!RELKIND_HAS_STORAGE(table->rd_rel->relkind) || RELATION_IS_OTHER_TEMP(table)) return 0;
  if (!RelationIsPermanent(table) && RecoveryInProgress()) {
    ereport(
        ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
        errmsg("a standby has no rows of unlogged table \"%s\"", RelationGetRelationName(table)),
        errhint("Run this on the primary."));
  }
  return RelationGetNumberOfBlocks(table);
}

/// All but the columns.
Target describe_table(Relation table, Format format) {
  Target target{};
  target.format = format;
  target.table = RelationGetRelid(table);
  target.name = quote_qualified_identifier(get_namespace_name_or_temp(RelationGetNamespace(table)),
                                           RelationGetRelationName(table));
  target.owner = table->rd_rel->relowner;
  target.manager = manager_of(target.table);
  // An index covers partitions, but not children by inheritance. Yet a parent without rows is a
  // pattern for them, and extensions that manage such children copy its indexes.
  target.with_children = table->rd_rel->relkind == RELKIND_PARTITIONED_TABLE ||
                         target.manager != Manager::kNone ||
                         (format == Format::kZkey && pages_in(table) == 0);
  target.is_populated = RelationIsPopulated(table);

  const List* members = target.with_children
                            ? find_all_inheritors(target.table, AccessShareLock, nullptr)
                            : list_make1_oid(target.table);
  for (int i = 0; i < list_length(members); ++i) {
    Relation member = relation_open(list_nth_oid(members, i), NoLock);
    target.pages += pages_in(member);
    relation_close(member, NoLock);
  }
  if (target.manager == Manager::kCitus) target.pages = kPagesOfAnyShards;
  const List* kin = list_concat_copy(members, get_partition_ancestors(target.table));
  for (int i = 0; i < list_length(kin); ++i) {
    target.has_row_security |= has_row_security(list_nth_oid(kin, i));
  }
  return target;
}

Node* reference_to(const char* column) {
  ColumnRef* reference = makeNode(ColumnRef);
  reference->fields = list_make1(makeString(pstrdup(column)));
  reference->location = -1;
  return as_node(reference);
}

/// `name` is as the user knows it, and `sql` as a statement needs it.
void add_column(Target& target, const char* name, const char* sql, Node* source, Oid declared) {
  if (target.format == Format::kZorder && find_scale_type(getBaseType(declared)) == nullptr) {
    ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
            errmsg("cannot scale column \"%s\" of type %s", name, format_type_be(declared)),
            errdetail("The types that can be scaled are %s.", scale_type_names()),
            errhint("ALTER EXTENSION zrefine UPDATE adds text, enums, ranges and other types."));
  }
  const auto type = key_type_of(declared);
  if (!type) refuse_key_type(psprintf("column \"%s\"", name), declared);
  const TargetColumn column{sql, source, *type, target.dims};
  target.dims += column.dims();
  if (target.dims > kMaxDims) {
    ereport(
        ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
        errmsg("the key has no room for column \"%s\"", name),
        errdetail("A z-order index has at most %d dimensions, and a range or a point takes two.",
                  kMaxDims),
        errhint("Index only the columns that queries restrict most."));
  }
  target.columns.push_back(column);
}

void add_named_column(Target& target, const char* name) {
  const AttrNumber number = get_attnum(target.table, name);
  if (number == InvalidAttrNumber) {
    ereport(
        ERROR, errcode(ERRCODE_UNDEFINED_COLUMN),
        errmsg("column \"%s\" of relation \"%s\" does not exist", name, get_rel_name(target.table)),
        target.is_for_statement
            ? 0
            : errhint("Pass each name as an argument of its own, in its exact case and "
                      "without double quotes."));
  }
  for (const TargetColumn& earlier : target.columns) {
    if (std::strcmp(earlier.sql, quote_identifier(name)) != 0) continue;
    ereport(ERROR, errcode(ERRCODE_DUPLICATE_COLUMN),
            errmsg("column \"%s\" is named more than once", name));
  }
  add_column(target, name, quote_identifier(name), reference_to(name),
             get_atttype(target.table, number));
}

void find_columns(Target& target, ArrayType* array) {
  if (ARR_NDIM(array) > 1) {
    ereport(ERROR, errcode(ERRCODE_ARRAY_SUBSCRIPT_ERROR),
            errmsg("argument \"cols\" must not be a nested array"));
  }
  const auto [names, nulls, count] = elements_of(array);
  if (count < 1 || count > kMaxDims) {
    const bool names_extra = count > kMaxDims && !nulls[kMaxDims];
    ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
            names_extra
                ? errmsg("argument \"cols\" names %d columns, so the key has no room for \"%s\"",
                         count, NameStr(*DatumGetName(names[kMaxDims])))
                : errmsg("argument \"cols\" names %d columns", count),
            errdetail("A z-order index has from 1 to %d columns.", kMaxDims),
            errhint("Pass the columns that queries restrict most."));
  }
  for (int i = 0; i < count; ++i) {
    if (nulls[i]) {
      ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
              errmsg("argument \"cols\" must not contain NULL"));
    }
    add_named_column(target, NameStr(*DatumGetName(names[i])));
  }
}

}  // namespace

void check_table(Relation table, bool must_own) {
  const char* name = RelationGetRelationName(table);
  const char kind = table->rd_rel->relkind;
  if (kind != RELKIND_RELATION && kind != RELKIND_PARTITIONED_TABLE && kind != RELKIND_MATVIEW) {
    ereport(ERROR, errcode(ERRCODE_WRONG_OBJECT_TYPE), errmsg("cannot index relation \"%s\"", name),
            errdetail_relkind_not_supported(kind),
            errhint("Pass a table, a partitioned table or a materialized view."));
  }
  if (IsCatalogRelation(table)) {
    ereport(ERROR, errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
            errmsg("cannot index system catalog \"%s\"", name));
  }
  if (RELATION_IS_OTHER_TEMP(table)) {
    ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
            errmsg("cannot index \"%s\", a temporary table of another connection", name));
  }
  // CREATE INDEX checks this too, but only after the sample has been taken.
  if (must_own && !has_privs_of_role(GetUserId(), table->rd_rel->relowner)) {
    aclcheck_error(ACLCHECK_NOT_OWNER, get_relkind_objtype(kind), name);
  }
}

Target find_target(Oid table, Datum columns, Format format, bool must_own) {
  Relation relation = try_relation_open(table, AccessShareLock);
  if (relation == nullptr) {
    ereport(ERROR, errcode(ERRCODE_UNDEFINED_TABLE), errmsg("no relation has OID %u", table));
  }
  check_table(relation, must_own);
  Target target = describe_table(relation, format);
  relation_close(relation, NoLock);
  find_columns(target, DatumGetArrayTypeP(columns));
  return target;
}

Target target_of_statement(Oid table, const IndexStmt* statement) {
  Relation relation = relation_open(table, NoLock);
  check_table(relation, /*must_own=*/true);
  Target target = describe_table(relation, Format::kZkey);
  relation_close(relation, NoLock);
  target.is_for_statement = true;
  target.predicate = statement->whereClause;

  // This refuses what no index may hold, such as a subquery, and runs nothing.
  const IndexStmt* analysed = transformIndexStmt(table, copy_node(statement), nullptr);
  if (analysed->whereClause != nullptr) target.expressions = list_make1(analysed->whereClause);
  for (int i = 0; i < list_length(statement->indexParams); ++i) {
    const auto* written = nth<IndexElem>(statement->indexParams, i);
    Node* expression = nth<IndexElem>(analysed->indexParams, i)->expr;
    if (expression == nullptr) {
      add_named_column(target, written->name);
      continue;
    }
    const char* sql = deparse_expression(
        expression, deparse_context_for(get_rel_name(table), table), false, false);
    add_column(target, sql, sql, written->expr, exprType(expression));
    target.expressions = lappend(target.expressions, expression);
  }
  return target;
}

}  // namespace zrefine
