#include "zindex/refit.h"

#include "zindex/as_owner.h"
#include "zindex/ddl.h"
#include "zindex/definition.h"
#include "zindex/old_index.h"

extern "C" {
#include "access/relation.h"
#include "catalog/index.h"
#include "commands/defrem.h"
#include "storage/bufmgr.h"
#include "storage/proc.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"
}

namespace zrefine {
namespace {

// Queries queue behind a wait for an exclusive lock. Autovacuum yields after one second.
constexpr const char* kLockTimeout = "2s";
// A partition that came after the statements were written is indexed in the swap, up to this size.
constexpr BlockNumber kFewPages = 128;

const char* replacement_in_sql(Oid index) {
  return sql_name(index, replacement_name(get_rel_name(index)));
}

bool has_replacement(Oid index, const char* spec) {
  const char* built = spec_of_replacement(index);
  return built != nullptr && std::strcmp(built, spec) == 0;
}

void build_replacement(Oid index, const char* spec) {
  if (OidIsValid(replacement_of(index))) {
    run_statement(psprintf("DROP INDEX %s", replacement_in_sql(index)));
  }
  create_replacement(index, spec);
}

// A key has statistics of its own. A parent's are not affected, and may need a foreign server.
char* analyze_statement(Oid leaf) {
  return psprintf("ANALYZE %s", sql_name(IndexGetRelation(leaf, false)));
}

bool has_statistics(Oid index, int column) {
  return SearchSysCacheExists3(STATRELATTINH, ObjectIdGetDatum(index), Int16GetDatum(column + 1),
                               BoolGetDatum(false));
}

bool is_small_partition(const OldIndex& old, Oid leaf) {
  if (leaf == old.index || old.manager != Manager::kNone) return false;
  Relation table = relation_open(IndexGetRelation(leaf, false), NoLock);
  const BlockNumber pages = RelationGetNumberOfBlocks(table);
  relation_close(table, NoLock);
  return pages <= kFewPages;
}

void rename_index(const char* index, const char* name) {
  run_statement(psprintf("ALTER INDEX %s RENAME TO %s", index, quote_identifier(name)));
}

/// Every leaf has its replacement. With `keep_old`, the old index is left under that one's name.
Oid take_names(const OldIndex& old, const char* spec, bool keep_old) {
  // A new partitioned index adopts those below it that match, so children go first.
  set_for_this_level("default_tablespace", "");
  for (int i = old.parents.size() - 1; i >= 0; --i) build_replacement(old.parents[i], spec);

  const Oid result = replacement_of(old.index);
  List* statements = NIL;
  for (const Vector<Oid>& indexes : {old.parents, old.leaves}) {
    for (const Oid index : indexes) {
      statements =
          lappend(statements, psprintf("ALTER INDEX %s RENAME TO %s", replacement_in_sql(index),
                                       quote_identifier(get_rel_name(index))));
      statements = list_concat(statements, finishing_statements(index));
    }
  }
  const char* name = get_rel_name(old.index);
  if (keep_old) {
    rename_index(sql_name(old.index),
                 ChooseRelationName(name, nullptr, "old", get_rel_namespace(old.index), false));
  } else {
    run_statement(psprintf("DROP INDEX %s", sql_name(old.index)));
  }
  for (const char* statement : Each<char>(statements)) run_statement(statement);
  if (keep_old) rename_index(sql_name(old.index), replacement_name(name));
  return result;
}

/// Building on many partitions takes long, so it goes on from where it was interrupted.
const char* spec_to_resume(const OldIndex& old) {
  if (old.drops_concurrently()) return nullptr;
  for (const Oid leaf : old.leaves) {
    if (const char* spec = spec_of_replacement(leaf)) return spec;
  }
  return nullptr;
}

}  // namespace

Oid refit(Oid index) {
  // Two refits under CREATE INDEX's own lock would deadlock when they drop.
  const OldIndex old = lock_old_index(index, ShareRowExclusiveLock);
  const char* spec = fit_again(old);
  for (const Oid leaf : old.leaves) {
    build_replacement(leaf, spec);
    // Citus refuses it once the transaction has read a shard on this server.
    if (old.manager != Manager::kCitus) run_statement(analyze_statement(leaf));
  }
  const int settings = NewGUCNestLevel();
  const Oid result = take_names(old, spec, /*keep_old=*/false);
  AtEOXact_GUC(true, settings);
  return result;
}

List* refit_statements(Oid index) {
  const OldIndex old = lock_old_index(index, AccessShareLock);
  const char* resumed = spec_to_resume(old);
  const char* spec = resumed != nullptr ? resumed : fit_again(old);
  const bool by_chunks = old.manager == Manager::kTimescale;
  const char* drop = by_chunks ? psprintf("SET LOCAL lock_timeout = '%s'; DROP INDEX", kLockTimeout)
                               : "DROP INDEX CONCURRENTLY";
  List* statements = NIL;
  for (const Oid leaf : old.leaves) {
    if (resumed != nullptr && has_replacement(leaf, spec)) {
      if (!has_statistics(replacement_of(leaf), old.key.column)) {
        statements = lappend(statements, analyze_statement(leaf));
      }
      continue;
    }
    statements = lappend(statements, psprintf("%s IF EXISTS %s", drop, replacement_in_sql(leaf)));
    const Build build = by_chunks ? Build::kChunkByChunk : Build::kConcurrent;
    statements = lappend(statements, pstrdup(replacement_statement(leaf, spec, build)));
    statements = lappend(statements, analyze_statement(leaf));
  }
  statements =
      lappend(statements, psprintf("SELECT %s.zindex_swap(%s, %s)",
                                   quote_identifier(get_namespace_name(old.key.schema)),
                                   quote_literal_cstr(sql_name(index)), quote_literal_cstr(spec)));
  // That is the old index by now, or else a replacement that failed.
  if (old.drops_concurrently()) {
    statements = lappend(statements, psprintf("%s IF EXISTS %s", drop, replacement_in_sql(index)));
  }
  return statements;
}

Oid swap_index(Oid index, const char* spec) {
  const OldIndex old = lock_old_index(index, ShareUpdateExclusiveLock);
  for (const Oid leaf : old.leaves) {
    if (has_replacement(leaf, spec) || is_small_partition(old, leaf)) continue;
    ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
            errmsg("index \"%s\" has no valid replacement with this spec", get_rel_name(leaf)),
            errdetail("Index \"%s\" is unchanged.", get_rel_name(index)),
            errhint("Call zindex_refit_ddl() again, and run its statements."));
  }
  const int settings = NewGUCNestLevel();
  if (!old.drops_concurrently()) {
    if (LockTimeout == 0) set_for_this_level("lock_timeout", kLockTimeout);
    run_statement(psprintf("LOCK TABLE %s", sql_name(old.table)));
  }
  for (const Oid leaf : old.leaves) {
    if (!has_replacement(leaf, spec)) build_replacement(leaf, spec);
  }
  const Oid result = take_names(old, spec, /*keep_old=*/old.drops_concurrently());
  AtEOXact_GUC(true, settings);
  return result;
}

}  // namespace zrefine
