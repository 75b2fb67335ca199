#include "zindex/stored_key.h"

#include "keyspec/functions.h"
#include "zindex/manager.h"

extern "C" {
#include "access/htup_details.h"
#include "catalog/index.h"
#include "catalog/partition.h"
#include "catalog/pg_am.h"
#include "catalog/pg_class.h"
#include "catalog/pg_index.h"
#include "catalog/pg_type.h"
#include "commands/defrem.h"
#include "nodes/nodeFuncs.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"
}

namespace zrefine {
namespace {

constexpr std::string_view kLabel = "zrefit";

void* tree_in(HeapTuple index, AttrNumber column) {
  bool is_null = false;
  const Datum tree = SysCacheGetAttr(INDEXRELID, index, column, &is_null);
  return is_null ? nullptr : stringToNode(TextDatumGetCString(tree));
}

List* scaled_columns(const FuncExpr* call) {
  const ArrayExpr* array = NODE_AS(ArrayExpr, linitial(call->args));
  List* columns = NIL;
  for (auto* element : Each<Node>(array != nullptr ? array->elements : NIL)) {
    const FuncExpr* scale = as_call_of(element, zscale);
    if (scale == nullptr) return NIL;
    columns = lappend(columns, strip_implicit_coercions(nth<Node>(scale->args, 0)));
  }
  return columns;
}

void read_call(const FuncExpr* call, StoredKey& key) {
  key.schema = get_func_namespace(call->funcid);
  if (key.kind == KeyKind::kScaled) key.columns = scaled_columns(call);
  if (key.kind != KeyKind::kSpecified) return;
  const Const* spec = NODE_AS(Const, linitial(call->args));
  if (spec != nullptr && !spec->constisnull) key.spec = TextDatumGetCString(spec->constvalue);
  const RowExpr* row = NODE_AS(RowExpr, lsecond(call->args));
  if (row != nullptr && row->row_typeid == RECORDOID) key.columns = row->args;
}

bool is_btree(Oid index) {
  HeapTuple row = SearchSysCache1(RELOID, ObjectIdGetDatum(index));
  if (row == nullptr) return false;
  const Oid method = reinterpret_cast<Form_pg_class>(GETSTRUCT(row))->relam;
  ReleaseSysCache(row);
  return method == BTREE_AM_OID;
}

}  // namespace

KeyKind kind_of_call(Node* expr) {
  const PGFunction function = entry_point(expr);
  if (function == zkey) return KeyKind::kSpecified;
  if (function == zorder) return KeyKind::kScaled;
  return function == zencode ? KeyKind::kEncoded : KeyKind::kOpaque;
}

std::optional<StoredKey> stored_key(Oid index) {
  HeapTuple row = SearchSysCache1(INDEXRELID, ObjectIdGetDatum(index));
  if (row == nullptr) return std::nullopt;
  const auto* form = reinterpret_cast<Form_pg_index>(GETSTRUCT(row));
  const int16* attributes = form->indkey.values;
  const auto* expressions = static_cast<List*>(tree_in(row, Anum_pg_index_indexprs));
  StoredKey key{};
  for (int next = 0; next < list_length(expressions); ++key.column) {
    if (attributes[key.column] != 0) continue;
    Node* expr = nth<Node>(expressions, next++);
    key.kind = kind_of_call(expr);
    if (key.kind == KeyKind::kOpaque) continue;
    read_call(NODE_AS(FuncExpr, expr), key);
    key.predicate = static_cast<Node*>(tree_in(row, Anum_pg_index_indpred));
    key.is_valid = form->indisvalid;
    key.is_unique = form->indisunique || form->indisexclusion;
    break;
  }
  ReleaseSysCache(row);
  return key.kind != KeyKind::kOpaque && is_btree(index) ? std::optional(key) : std::nullopt;
}

List* stored_columns(Oid index) {
  HeapTuple row = SearchSysCacheCopy1(INDEXRELID, ObjectIdGetDatum(index));
  if (row == nullptr) return NIL;
  const auto* form = reinterpret_cast<Form_pg_index>(GETSTRUCT(row));
  const int16* attributes = form->indkey.values;
  const auto* expressions = static_cast<List*>(tree_in(row, Anum_pg_index_indexprs));
  List* columns = NIL;
  for (int i = 0, next = 0; i < form->indnatts; ++i) {
    columns = lappend(columns, attributes[i] != 0 ? as_node(makeInteger(attributes[i]))
                                                  : nth<Node>(expressions, next++));
  }
  return columns;
}

// The indexes of a table's partitions often differ only in the part that a long name loses.
const char* replacement_name(const char* index) {
  const bool fits = std::strlen(index) + 1 + kLabel.size() < NAMEDATALEN;
  const auto hash = static_cast<uint32>(hash_label(index));
  return makeObjectName(index, nullptr,
                        fits ? kLabel.data() : psprintf("%08x_%s", hash, kLabel.data()));
}

bool is_replacement_name(std::string_view name) {
  const size_t mark = name.rfind('_');
  if (mark == std::string_view::npos) return false;
  name.remove_prefix(mark + 1);
  return name == kLabel;
}

Oid replacement_of(Oid index) {
  const char* name = get_rel_name(index);
  return name != nullptr ? get_relname_relid(replacement_name(name), get_rel_namespace(index))
                         : InvalidOid;
}

Oid governor_of(Oid index) {
  const List* above = get_rel_relispartition(index) ? get_partition_ancestors(index) : NIL;
  return above != NIL ? llast_oid(above) : hypertable_of(IndexGetRelation(index, true));
}

}  // namespace zrefine
