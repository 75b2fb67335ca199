#include "zindex/definition.h"

#include "zindex/as_owner.h"

extern "C" {
#include "access/htup_details.h"
#include "access/relation.h"
#include "access/reloptions.h"
#include "catalog/index.h"
#include "commands/comment.h"
#include "commands/defrem.h"
#include "commands/tablespace.h"
#include "lib/stringinfo.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/guc.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"
#include "utils/ruleutils.h"
#include "utils/syscache.h"
}

namespace zrefine {
namespace {

template <typename Write>
const char* written_portably(Write write) {
  const int level = NewGUCNestLevel();
  set_for_this_level("search_path", kDefinitionPath);
  set_for_this_level("datestyle", "ISO");
  set_for_this_level("intervalstyle", "postgres");
  set_for_this_level("extra_float_digits", "3");
  const char* text = write();
  AtEOXact_GUC(true, level);
  return text;
}

/// The first of `marks` in the server's own SQL that is outside all quotes and brackets.
const char* find_outer(const char* sql, const char* marks) {
  int depth = 0;
  char quote = 0;
  for (; *sql != 0; ++sql) {
    if (quote != 0) {
      if (*sql == quote) quote = 0;
    } else if (depth == 0 && std::strchr(marks, *sql) != nullptr) {
      return sql;
    } else if (*sql == '\'' || *sql == '"') {
      quote = *sql;
    } else {
      depth += (*sql == '(' || *sql == '[' ? 1 : 0) - (*sql == ')' || *sql == ']' ? 1 : 0);
    }
  }
  elog(ERROR, "an index's definition ends too soon");
}

// Only a whole definition shows the other columns with their order, collation and operator class.
void add_columns(StringInfo sql, Oid index, int key_column, const char* key) {
  const char* at = find_outer(written_portably([&] { return pg_get_indexdef_string(index); }), "(");
  for (int column = 0; *at != ')'; ++column) {
    const char* end = find_outer(at + 1, ",)");
    if (column == key_column) {
      appendStringInfo(sql, "%s%s", column == 0 ? "(" : ", ", key);
      at = find_outer(find_outer(at + 1, "(") + 1, ")") + 1;
    }
    appendBinaryStringInfo(sql, at, static_cast<int>(end - at));
    at = end;
  }
  appendStringInfoChar(sql, ')');
}

void add_list(StringInfo sql, const char* word, const List* items) {
  for (int i = 0; i < list_length(items); ++i) {
    appendStringInfo(sql, "%s%s", i == 0 ? psprintf(" %s (", word) : ", ", nth<char>(items, i));
  }
  if (items != NIL) appendStringInfoChar(sql, ')');
}

List* included_columns(Relation index) {
  const FormData_pg_index* form = index->rd_index;
  const int16* attributes = form->indkey.values;
  List* names = NIL;
  for (int i = form->indnkeyatts; i < form->indnatts; ++i) {
    names = lappend(names,
                    pstrdup(quote_identifier(get_attname(form->indrelid, attributes[i], false))));
  }
  return names;
}

List* options_of(Oid index) {
  bool is_null = false;
  const Datum stored = SysCacheGetAttr(RELOID, SearchSysCacheCopy1(RELOID, ObjectIdGetDatum(index)),
                                       Anum_pg_class_reloptions, &is_null);
  List* options = NIL;
  for (auto* option : Each<DefElem>(is_null ? NIL : untransformRelOptions(stored))) {
    options = lappend(options, psprintf("%s = %s", quote_identifier(option->defname),
                                        quote_literal_cstr(defGetString(option))));
  }
  return options;
}

}  // namespace

const char* sql_name(Oid relation, const char* name) {
  return quote_qualified_identifier(get_namespace_name_or_temp(get_rel_namespace(relation)),
                                    name != nullptr ? name : get_rel_name(relation));
}

const char* sql_of(Oid index, Node* expr) {
  const Oid table = IndexGetRelation(index, false);
  return written_portably([&] {
    return deparse_expression(expr, deparse_context_for(get_rel_name(table), table), false, true);
  });
}

const char* where_clause(Oid index, const StoredKey& key) {
  return key.predicate != nullptr ? psprintf(" WHERE %s", sql_of(index, key.predicate)) : "";
}

const char* replacement_statement(Oid index, const char* spec, Build build) {
  const auto key = stored_key(index);
  if (!key) elog(ERROR, "index %u has no z-order key", index);
  Relation relation = relation_open(index, AccessShareLock);
  StringInfo sql = makeStringInfo();
  appendStringInfo(sql, "CREATE INDEX %s%s ON %s ",
                   build == Build::kConcurrent ? "CONCURRENTLY " : "",
                   quote_identifier(replacement_name(RelationGetRelationName(relation))),
                   sql_name(relation->rd_index->indrelid));
  add_columns(sql, index, key->column,
              psprintf("%s.zkey(%s, ROW(%s))", quote_identifier(get_namespace_name(key->schema)),
                       quote_literal_cstr(spec), sql_of(index, as_node(key->columns))));
  add_list(sql, "INCLUDE", included_columns(relation));
  List* options = options_of(index);
  if (build == Build::kChunkByChunk) {
    options = lappend(options, pstrdup("timescaledb.transaction_per_chunk"));
  }
  add_list(sql, "WITH", options);

  // Citus refuses the clause, so it is left out where it would change nothing.
  Oid space = relation->rd_rel->reltablespace;
  if (!OidIsValid(space) && *GetConfigOption("default_tablespace", false, false) != 0)
    space = MyDatabaseTableSpace;
  if (OidIsValid(space)) {
    appendStringInfo(sql, " TABLESPACE %s", quote_identifier(get_tablespace_name(space)));
  }
  appendStringInfoString(sql, where_clause(index, *key));
  relation_close(relation, NoLock);
  return sql->data;
}

List* finishing_statements(Oid index) {
  List* statements = NIL;
  if (const char* comment = GetComment(index, RelationRelationId, 0)) {
    statements = lappend(statements, psprintf("COMMENT ON INDEX %s IS %s", sql_name(index),
                                              quote_literal_cstr(comment)));
  }
  // ALTER INDEX has no ONLY, and would pass a target on to all partitions.
  const char* kind = get_rel_relkind(index) == RELKIND_PARTITIONED_INDEX ? "TABLE ONLY" : "INDEX";
  for (int16 column = 1; HeapTuple row = SearchSysCacheCopyAttNum(index, column); ++column) {
    bool is_null = false;
    const int target =
        DatumGetInt16(SysCacheGetAttr(ATTNUM, row, Anum_pg_attribute_attstattarget, &is_null));
    if (is_null || target < 0) continue;
    statements = lappend(statements, psprintf("ALTER %s %s ALTER %d SET STATISTICS %d", kind,
                                              sql_name(index), column, target));
  }
  if (get_index_isclustered(index)) {
    statements = lappend(statements, psprintf("ALTER TABLE %s CLUSTER ON %s",
                                              sql_name(IndexGetRelation(index, false)),
                                              quote_identifier(get_rel_name(index))));
  }
  return statements;
}

}  // namespace zrefine
