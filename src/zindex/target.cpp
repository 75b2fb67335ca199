#include "zindex/target.h"

#include "pg/arrays.h"

extern "C" {
#include "access/relation.h"
#include "catalog/catalog.h"
#include "catalog/objectaddress.h"
#include "catalog/pg_inherits.h"
#include "miscadmin.h"
#include "storage/bufmgr.h"
#include "utils/acl.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"
}

namespace zrefine {
namespace {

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

double count_pages(Relation table) {
  if (RELKIND_HAS_STORAGE(table->rd_rel->relkind)) return RelationGetNumberOfBlocks(table);
  const List* members = find_all_inheritors(RelationGetRelid(table), AccessShareLock, nullptr);
  double pages = 0;
  for (int i = 0; i < list_length(members); ++i) {
    Relation member = relation_open(list_nth_oid(members, i), NoLock);
    if (RELKIND_HAS_STORAGE(member->rd_rel->relkind)) pages += RelationGetNumberOfBlocks(member);
    relation_close(member, NoLock);
  }
  return pages;
}

TargetColumn find_column(Oid table, const char* name) {
  const AttrNumber number = get_attnum(table, name);
  if (number == InvalidAttrNumber) {
    ereport(ERROR, errcode(ERRCODE_UNDEFINED_COLUMN),
            errmsg("column \"%s\" of relation \"%s\" does not exist", name, get_rel_name(table)),
            errhint("Pass each name as an argument of its own, in its exact case and without "
                    "double quotes."));
  }
  const Oid declared = get_atttype(table, number);
  const ColumnType* type = find_scale_type(getBaseType(declared));
  if (type == nullptr) {
    ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
            errmsg("cannot scale column \"%s\" of type %s", name, format_type_be(declared)),
            errdetail("The types that can be scaled are %s.", scale_type_names()),
            errhint("Leave the column out, or write an index that applies zscale() to an "
                    "expression of such a type."));
  }
  return {quote_identifier(name), type};
}

void find_columns(Target& target, ArrayType* array) {
  if (ARR_NDIM(array) > 1) {
    ereport(ERROR, errcode(ERRCODE_ARRAY_SUBSCRIPT_ERROR),
            errmsg("argument \"cols\" must not be a nested array"));
  }
  const auto [names, nulls, count] = elements_of(array);
  if (count < 1 || count > kMaxDims) {
    ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
            errmsg("argument \"cols\" names %d columns", count),
            errdetail("A z-order index has from 1 to %d columns.", kMaxDims),
            errhint("Pass the two to four columns that queries restrict most."));
  }
  target.dims = count;
  for (int dim = 0; dim < count; ++dim) {
    if (nulls[dim]) {
      ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
              errmsg("argument \"cols\" must not contain NULL"));
    }
    const char* name = NameStr(*DatumGetName(names[dim]));
    target.columns[dim] = find_column(target.table, name);
    for (int earlier = 0; earlier < dim; ++earlier) {
      if (std::strcmp(name, NameStr(*DatumGetName(names[earlier]))) != 0) continue;
      ereport(ERROR, errcode(ERRCODE_DUPLICATE_COLUMN),
              errmsg("column \"%s\" is named more than once", name));
    }
  }
}

}  // namespace

Target find_target(Oid table, Datum columns, bool must_own) {
  Relation relation = try_relation_open(table, AccessShareLock);
  if (relation == nullptr) {
    ereport(ERROR, errcode(ERRCODE_UNDEFINED_TABLE), errmsg("no relation has OID %u", table));
  }
  check_table(relation, must_own);

  Target target{};
  target.table = table;
  target.name =
      quote_qualified_identifier(get_namespace_name_or_temp(RelationGetNamespace(relation)),
                                 RelationGetRelationName(relation));
  target.is_partitioned = relation->rd_rel->relkind == RELKIND_PARTITIONED_TABLE;
  target.has_row_security = relation->rd_rel->relrowsecurity;
  find_columns(target, DatumGetArrayTypeP(columns));
  target.pages = count_pages(relation);
  relation_close(relation, NoLock);
  return target;
}

}  // namespace zrefine
