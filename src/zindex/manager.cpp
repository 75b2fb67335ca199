#include "zindex/manager.h"

extern "C" {
#include "access/genam.h"
#include "access/table.h"
#include "catalog/dependency.h"
#include "catalog/namespace.h"
#include "catalog/partition.h"
#include "catalog/pg_class.h"
#include "commands/extension.h"
#include "utils/builtins.h"
#include "utils/fmgroids.h"
#include "utils/guc.h"
#include "utils/lsyscache.h"
}

namespace zrefine {
namespace {

/// Invalid unless the table is that extension's own.
Oid catalog_of(const char* extension, const char* schema, const char* name) {
  const Oid table = get_relname_relid(name, get_namespace_oid(schema, /*missing_ok=*/true));
  if (!OidIsValid(table)) return InvalidOid;
  const Oid owner = getExtensionOfObject(RelationRelationId, table);
  return OidIsValid(owner) && owner == get_extension_oid(extension, true) ? table : InvalidOid;
}

struct Match {
  const char* column;
  RegProcedure equals;
  Datum value;
};

bool has_row(Oid catalog, std::initializer_list<Match> matches) {
  std::array<ScanKeyData, 2> keys;
  int count = 0;
  for (const Match& match : matches) {
    ScanKeyInit(&keys[count++], get_attnum(catalog, match.column), BTEqualStrategyNumber,
                match.equals, match.value);
  }
  Relation rows = table_open(catalog, AccessShareLock);
  SysScanDesc scan = systable_beginscan(rows, InvalidOid, false, nullptr, count, keys.data());
  const bool found = systable_getnext(scan) != nullptr;
  systable_endscan(scan);
  table_close(rows, AccessShareLock);
  return found;
}

bool is_hypertable(Oid table) {
  const Oid catalog = catalog_of("timescaledb", "_timescaledb_catalog", "hypertable");
  const char* name = OidIsValid(catalog) ? get_rel_name(table) : nullptr;
  const char* schema = name != nullptr ? get_namespace_name(get_rel_namespace(table)) : nullptr;
  const auto is = [](const char* column, const char* text) {
    return Match{column, F_NAMEEQ, DirectFunctionCall1(namein, CStringGetDatum(text))};
  };
  return schema != nullptr && has_row(catalog, {is("schema_name", schema), is("table_name", name)});
}

bool is_distributed(Oid table) {
  const Oid catalog = catalog_of("citus", "pg_catalog", "pg_dist_partition");
  return OidIsValid(catalog) &&
         has_row(catalog, {{"logicalrelid", F_OIDEQ, ObjectIdGetDatum(table)}});
}

}  // namespace

Manager manager_of(Oid table) {
  if (is_hypertable(table)) return Manager::kTimescale;
  return is_distributed(table) ? Manager::kCitus : Manager::kNone;
}

Oid hypertable_of(Oid table) {
  const List* above = get_partition_ancestors(table);
  return above != NIL && is_hypertable(linitial_oid(above)) ? linitial_oid(above) : InvalidOid;
}

bool is_repeated_by_citus(Oid table) {
  const char* propagates = GetConfigOption("citus.enable_ddl_propagation", true, false);
  return propagates != nullptr && std::strcmp(propagates, "off") == 0 && is_distributed(table);
}

}  // namespace zrefine
