// The connection's cache of specs. It is kept by table, since whatever changes an index or a column
// invalidates the table too. Changes to ancestors and functions are rare, and empty it.
#include "keyspec/key_spec.h"

#include "keyspec/formula.h"
#include "pg/shared.h"
#include "types/column_scale.h"

extern "C" {
#include "access/genam.h"
#include "access/table.h"
#include "access/tableam.h"
#include "nodes/nodeFuncs.h"
#include "utils/hsearch.h"
#include "utils/inval.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/plancache.h"
#include "utils/syscache.h"
}

namespace zrefine {
namespace {

/// Its holders are the cache, and each memory context in which describe_key has returned it.
using SharedSpec = Shared<KeySpec>;

struct KnownKey {
  Oid index;
  int column;
  bool in_heap;
  /// Null for an opaque key: most bigint columns are that, and should cost little memory.
  SharedSpec* shared;
};

struct KnownTable {
  Oid table;
  /// Some spec depends on this table as an ancestor.
  bool is_ancestor;
  List* keys;
};

const KeySpec kOpaqueSpec;
HTAB* known_tables = nullptr;
uint64 invalidations = 0;

KnownTable* find_table(Oid table) {
  return static_cast<KnownTable*>(hash_search(known_tables, &table, HASH_FIND, nullptr));
}

KnownTable* add_table(Oid table) {
  bool found = false;
  auto* known = static_cast<KnownTable*>(hash_search(known_tables, &table, HASH_ENTER, &found));
  if (!found) *known = {table, false, NIL};
  return known;
}

void forget(KnownTable* known) {
  for (const auto* key : Each<KnownKey>(known->keys)) {
    if (key->shared != nullptr) key->shared->release();
  }
  list_free_deep(known->keys);
  hash_search(known_tables, &known->table, HASH_REMOVE, nullptr);
}

void forget_all() {
  HASH_SEQ_STATUS all;
  hash_seq_init(&all, known_tables);
  while (void* known = hash_seq_search(&all)) forget(static_cast<KnownTable*>(known));
}

void on_table_change(Datum /*argument*/, Oid table) {
  ++invalidations;
  KnownTable* known = find_table(table);
  if (!OidIsValid(table) || (known != nullptr && known->is_ancestor)) {
    forget_all();
  } else if (known != nullptr) {
    forget(known);
  }
}

void on_function_change(Datum argument, int /*cache*/, uint32 /*hash*/) {
  on_table_change(argument, InvalidOid);
}

void start_cache() {
  HASHCTL layout{};
  layout.keysize = sizeof(Oid);
  layout.entrysize = sizeof(KnownTable);
  known_tables = hash_create("zrefine tables", 64, &layout, HASH_ELEM | HASH_BLOBS);
  CacheRegisterRelcacheCallback(on_table_change, 0);
  CacheRegisterSyscacheCallback(PROCOID, on_function_change, 0);
}

/// A copy that the current memory context holds.
SharedSpec* share(KeySpec spec) {
  return SharedSpec::create("zrefine key", CurrentMemoryContext, [&] {
    spec.memory = CurrentMemoryContext;
    if (spec.spec != nullptr) spec.spec->hold_in(spec.memory);
    for (Dimension& dimension : spec.dimensions) {
      dimension.value = copy_node(dimension.value);
      dimension.knots = copy_node(dimension.knots);
    }
    spec.ancestors = copy_node(spec.ancestors);
    spec.formula_items = copy_node(spec.formula_items);
    return spec;
  });
}

KnownKey read_key(Oid table_oid, Oid index_oid, int column) {
  Relation table = table_open(table_oid, NoLock);
  Relation index = index_open(index_oid, NoLock);
  const bool in_heap = table->rd_tableam == GetHeapamTableAmRoutine();
  const KeySpec spec = in_heap ? read_key_spec(table, index, column) : KeySpec{};
  index_close(index, NoLock);
  table_close(table, NoLock);
  return {index_oid, column, in_heap, spec.kind != KeyKind::kOpaque ? share(spec) : nullptr};
}

/// Reads no catalog, so no invalidation can arrive in the middle.
void remember(Oid table, const KnownKey& key) {
  const List* ancestors = key.shared != nullptr ? key.shared->value().ancestors : NIL;
  for (int i = 0; i < list_length(ancestors); ++i) {
    add_table(list_nth_oid(ancestors, i))->is_ancestor = true;
  }
  KnownTable* known = add_table(table);
  MemoryContext caller = MemoryContextSwitchTo(CacheMemoryContext);
  known->keys = lappend(known->keys, make<KnownKey>(key));
  MemoryContextSwitchTo(caller);
  if (key.shared != nullptr) key.shared->hold();
}

const KeySpec* spec_of(const KnownKey& key) {
  if (!key.in_heap) return nullptr;
  return key.shared != nullptr ? &key.shared->value() : &kOpaqueSpec;
}

[[noreturn]] void refuse_plan() {
  // A plan misses an invalidation that arrives while it is being made, and would fail for ever.
  ResetPlanCache();
  ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
          errmsg("the key of a z index was altered after the query was planned"),
          errhint("Run the query again."));
}

}  // namespace

int32 Dimension::modifier() const {
  int32 modifier = exprTypmod(value);
  return getBaseTypeAndTypmod(exprType(value), &modifier) == type ? modifier : -1;
}

const Ruler& KeySpec::ruler(int dim) const {
  Assert(dim >= 0 && dim < dims);
  if (rulers[dim] != nullptr) return *rulers[dim];
  const Dimension& dimension = dimensions[dim];
  if (!OidIsValid(dimension.type)) refuse_plan();
  const ColumnScale* scale =
      dimension.knots != nullptr ? make_column_scale(dimension.knots->constvalue, memory) : nullptr;
  const Axis axis = shape->axis(dim);
  const int32 modifier = dimension.modifier();
  MemoryContext caller = MemoryContextSwitchTo(memory);
  if (kind != KeyKind::kSpecified) {
    rulers[dim] = scale != nullptr ? place_ruler(*scale, axis) : integer_ruler();
  } else if (dimension.numbers != nullptr) {
    rulers[dim] = number_ruler(*dimension.key_type.type, modifier, *dimension.numbers, axis);
  } else {
    rulers[dim] = label_ruler(dimension.key_type, spec->value().spec->labels[dim], axis);
  }
  MemoryContextSwitchTo(caller);
  return *rulers[dim];
}

const KeySpec* describe_key(Oid table, Oid index, int column) {
  if (known_tables == nullptr) start_cache();
  const KnownTable* known = find_table(table);
  for (const auto* key : Each<KnownKey>(known != nullptr ? known->keys : NIL)) {
    if (key->index != index || key->column != column) continue;
    if (key->shared != nullptr) key->shared->hold_in(CurrentMemoryContext);
    return spec_of(*key);
  }

  // What was read while an invalidation arrived may be out of date, and serves this caller alone.
  const uint64 before = invalidations;
  const KnownKey key = read_key(table, index, column);
  if (invalidations == before) remember(table, key);
  return spec_of(key);
}

const KeySpec& planned_key(Oid table, Oid index, int column, KeyKind kind, int dims) {
  // A transaction that has locked the table already is not otherwise told of a new ancestor.
  AcceptInvalidationMessages();
  const KeySpec* spec = describe_key(table, index, column);
  if (spec == nullptr || spec->overwritable || spec->kind != kind || spec->dims != dims) {
    refuse_plan();
  }
  return *spec;
}

}  // namespace zrefine
