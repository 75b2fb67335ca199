#include "zindex/health.h"

#include "zindex/diagnosis.h"
#include "zindex/manager.h"

extern "C" {
#include "access/htup_details.h"
#include "catalog/index.h"
#include "catalog/namespace.h"
#include "catalog/pg_am.h"
#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "rewrite/rewriteHandler.h"
#include "utils/acl.h"
#include "utils/builtins.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"
#include "utils/rls.h"
#include "utils/syscache.h"
}

namespace zrefine {
namespace {

/// Any scan of an index this small is quick.
constexpr double kFewPages = 10;
constexpr const char* kUnreadable = "it cannot be read just now";

// The function gives NULL for a schema that has just been dropped.
bool may_use(Oid schema) {
  FmgrInfo function;
  fmgr_info(F_HAS_SCHEMA_PRIVILEGE_OID_TEXT, &function);
  auto* call = static_cast<FunctionCallInfo>(palloc(SizeForFunctionCallInfo(2)));
  InitFunctionCallInfoData(*call, &function, 2, InvalidOid, nullptr, nullptr);
  call->args[0] = {ObjectIdGetDatum(schema), false};
  call->args[1] = {CStringGetTextDatum("USAGE"), false};
  const bool may = DatumGetBool(FunctionCallInvoke(call));
  return may && !call->isnull;
}

bool may_read(Oid table) {
  bool is_gone = false;
  const Oid schema = get_rel_namespace(table);
  return pg_class_aclcheck_ext(table, GetUserId(), ACL_SELECT, &is_gone) == ACLCHECK_OK &&
         check_enable_rls(table, InvalidOid, /*noError=*/true) != RLS_ENABLED &&
         !isOtherTempNamespace(schema) && may_use(schema);
}

/// The columns of the index that are generated bigints.
List* generated_columns(Oid index) {
  HeapTuple row = SearchSysCacheCopy1(INDEXRELID, ObjectIdGetDatum(index));
  if (row == nullptr) return NIL;
  const auto* form = reinterpret_cast<Form_pg_index>(GETSTRUCT(row));
  const int16* numbers = form->indkey.values;
  List* found = NIL;
  for (int i = 0; i < form->indnkeyatts; ++i) {
    HeapTuple column = SearchSysCacheCopyAttNum(form->indrelid, numbers[i]);
    if (column == nullptr) continue;
    const auto* attribute = reinterpret_cast<Form_pg_attribute>(GETSTRUCT(column));
    if (attribute->attgenerated != 0 && attribute->atttypid == INT8OID) {
      found = lappend_int(found, numbers[i]);
    }
  }
  return found;
}

KeyKind kind_of_generated(const BriefLock& lock, const List* columns) {
  for (int i = 0; lock.index()->rd_rel->relam == BTREE_AM_OID && i < list_length(columns); ++i) {
    const KeyKind kind = kind_of_call(build_column_default(lock.table(), list_nth_int(columns, i)));
    if (kind != KeyKind::kOpaque) return kind;
  }
  return KeyKind::kOpaque;
}

Health judge(Oid table, Oid index, const StoredKey& key) {
  const auto unknown = [&](const char* reason) { return Health{table, std::nullopt, reason}; };
  if (key.kind == KeyKind::kEncoded) return {table, false, nullptr};
  if (is_replacement_name(get_rel_name(index))) return unknown("it belongs to an unfinished refit");
  if (!key.is_valid) return unknown("it is not valid");
  if (key.columns == NIL || key.is_unique) return unknown("its key cannot be refitted");
  if (key.kind == KeyKind::kScaled) return {table, true, "its key is in format 1"};

  SpecError error{};
  const std::string_view text = key.spec != nullptr ? key.spec : "";
  const Spec* spec = parse_spec(text, palloc(room_for_spec(text)), error);
  if (spec == nullptr || spec->column_count != list_length(key.columns)) {
    return unknown("its spec cannot be read");
  }
  const IndexSample sample = sample_index(index, key.column, EvenIn::kLeaves);
  if (sample.has_replacement) return {table, true, "a refit is unfinished"};
  if (manager_of(table) == Manager::kCitus) return unknown("its rows are in shards");
  // Some partitions alone, such as a month's, may well crowd into few cells.
  if (!sample.is_whole) return unknown(kUnreadable);
  if (sample.pages < kFewPages) return {table, false, nullptr};
  if (spec->is_guessed) return {table, true, "it was made without data"};
  const char* reasons = diagnose(table, key, *spec, sample);
  if (reasons != nullptr && key.column == 0) {
    // The cheap sample makes too little of common keys, and so may blame a fresh index.
    const IndexSample second = sample_index(index, key.column, EvenIn::kRows);
    if (!second.is_whole) return unknown(kUnreadable);
    reasons = diagnose(table, key, *spec, second);
  }
  return {table, reasons != nullptr, reasons};
}

}  // namespace

std::optional<Health> health_of(Oid index) {
  const auto key = stored_key(index);
  const List* generated = key ? NIL : generated_columns(index);
  if (!key && generated == NIL) return std::nullopt;
  const Oid table = IndexGetRelation(index, /*missing_ok=*/true);
  if (!may_read(table) || OidIsValid(governor_of(index))) return std::nullopt;

  const BriefLock lock(index);
  if (!lock.is_held()) return key ? std::optional(Health{table, {}, kUnreadable}) : std::nullopt;
  std::optional<Health> health;
  if (key) {
    health = judge(table, index, *key);
  } else if (const KeyKind kind = kind_of_generated(lock, generated); kind == KeyKind::kEncoded) {
    health = {table, false, nullptr};
  } else if (kind != KeyKind::kOpaque) {
    health = {table, std::nullopt, "its key is a stored column"};
  }
  lock.release();
  return health;
}

}  // namespace zrefine
