#include "keyspec/formula.h"

#include "keyspec/functions.h"
#include "keyspec/simplify.h"
#include "pg/versions.h"
#include "types/column_scale.h"
#include "types/points.h"

extern "C" {
#include "access/genam.h"
#include "access/htup_details.h"
#include "access/table.h"
#include "catalog/pg_inherits.h"
#include "catalog/pg_type.h"
#include "nodes/makefuncs.h"
#include "rewrite/rewriteHandler.h"
#include "utils/fmgroids.h"
#include "utils/syscache.h"
}

namespace zrefine {
namespace {

/// The elements of ARRAY[...], which may have been cast to int[] as a whole.
List* listed_elements(Node* array) {
  if (const RelabelType* relabel = NODE_AS(RelabelType, array)) array = as_node(relabel->arg);
  if (const ArrayCoerceExpr* cast = NODE_AS(ArrayCoerceExpr, array)) {
    if (!IsA(strip_casts(as_node(cast->elemexpr)), CaseTestExpr)) return NIL;
    array = as_node(cast->arg);
  }
  const ArrayExpr* list = NODE_AS(ArrayExpr, array);
  return list != nullptr && !list->multidims ? list->elements : NIL;
}

/// An index can be made with bad knots while it has no row. They must not fail a query.
Dimension scaled_dimension(Node* element) {
  const FuncExpr* call = as_call_of(element, zscale);
  Const* knots = call != nullptr ? NODE_AS(Const, nth<Node>(call->args, 1)) : nullptr;
  if (knots == nullptr || knots->constisnull || !are_valid_knots(knots->constvalue)) {
    return {element, InvalidOid, nullptr};
  }
  Node* value = nth<Node>(call->args, 0);
  return {strip_casts(value), exprType(value), knots};
}

Node* coordinate_of(Node* point) {
  CoerceViaIO* cast = makeNode(CoerceViaIO);
  cast->arg = reinterpret_cast<Expr*>(point);
  cast->resulttype = FLOAT8OID;
  cast->location = -1;
  return as_node(cast);
}

Dimension specified_dimension(Node* column, const KeyType& type, const NumberCells& numbers,
                              bool is_second) {
  Dimension dimension{strip_casts(column), type.type->oid, nullptr, type};
  if (type.type->has_number()) dimension.numbers = &numbers;
  if (type.kind == KeyType::kPoint) {
    dimension.part = is_second ? Dimension::kY : Dimension::kX;
    dimension.value = coordinate_of(dimension.value);
  }
  if (type.kind != KeyType::kRange) return dimension;
  dimension.part = is_second ? Dimension::kUpper : Dimension::kLower;
  dimension.value = as_node(makeFuncExpr(is_second ? F_UPPER_ANYRANGE : F_LOWER_ANYRANGE,
                                         type.type->oid, lappend(NIL, dimension.value), InvalidOid,
                                         InvalidOid, COERCE_EXPLICIT_CALL));
  return dimension;
}

KeySpec read_zkey(const FuncExpr* call) {
  const Const* text = NODE_AS(Const, linitial(call->args));
  const RowExpr* row = NODE_AS(RowExpr, lsecond(call->args));
  if (text == nullptr || text->constisnull || row == nullptr || row->row_typeid != RECORDOID) {
    return {};
  }
  KeySpec key;
  SpecError error{};
  key.spec = find_spec(text->constvalue, CurrentMemoryContext, error);
  const Spec* spec = key.spec != nullptr ? key.spec->value().spec : nullptr;
  if (spec == nullptr || spec->column_count != list_length(row->args)) return {};

  key.kind = KeyKind::kSpecified;
  key.shape = &spec->shape;
  for (int i = 0; i < spec->column_count; ++i) {
    Node* column = nth<Node>(row->args, i);
    const auto type = key_type_of(exprType(column));
    if (!type) return {};
    for (int part = 0; part < spec->columns[i].dims; ++part, ++key.dims) {
      key.dimensions[key.dims] =
          specified_dimension(column, *type, spec->numbers[key.dims], part == 1);
      key.dimensions[key.dims].column = &spec->columns[i];
      key.dimensions[key.dims].may_hold_shapes =
          type->kind == KeyType::kPoint &&
          may_hide_places(spec->columns[i], type->figure, exprTypmod(column));
    }
  }
  return key;
}

KeySpec read_formula(Node* formula) {
  formula = strip_casts(formula);
  const PGFunction function = entry_point(formula);
  if (function == zkey) return read_zkey(NODE_AS(FuncExpr, formula));
  if (function != zencode && function != zorder) return {};
  const List* elements = listed_elements(nth<Node>(NODE_AS(FuncExpr, formula)->args, 0));
  if (elements == NIL || list_length(elements) > kMaxDims) return {};

  KeySpec spec;
  spec.kind = function == zencode ? KeyKind::kEncoded : KeyKind::kScaled;
  spec.shape = &Shape::of(list_length(elements));
  for (auto* element : Each<Node>(elements)) {
    spec.dimensions[spec.dims++] = function == zencode
                                       ? Dimension{strip_casts(element), INT4OID, nullptr}
                                       : scaled_dimension(element);
  }
  return spec;
}

/// By inheritance or partitioning, at any depth. It locks none of them: taking a parent's lock
/// after its child's could deadlock.
List* ancestors_of(Oid table) {
  List* family = lappend_oid(NIL, table);
  Relation links = table_open(InheritsRelationId, AccessShareLock);
  for (int member = 0; member < list_length(family); ++member) {
    ScanKeyData child;
    ScanKeyInit(&child, Anum_pg_inherits_inhrelid, BTEqualStrategyNumber, F_OIDEQ,
                ObjectIdGetDatum(list_nth_oid(family, member)));
    SysScanDesc scan =
        systable_beginscan(links, InheritsRelidSeqnoIndexId, true, nullptr, 1, &child);
    while (HeapTuple row = systable_getnext(scan)) {
      family = list_append_unique_oid(
          family, reinterpret_cast<Form_pg_inherits>(GETSTRUCT(row))->inhparent);
    }
    systable_endscan(scan);
  }
  table_close(links, AccessShareLock);
  return list_delete_first(family);
}

/// The server asks only the table that an UPDATE names whether a column may be set.
bool can_set(Oid table, const char* column) {
  HeapTuple row = SearchSysCacheAttName(table, column);
  if (!HeapTupleIsValid(row)) return false;
  const bool plain = reinterpret_cast<Form_pg_attribute>(GETSTRUCT(row))->attgenerated == '\0';
  ReleaseSysCache(row);
  return plain;
}

KeySpec read_column(Relation table, AttrNumber number) {
  const FormData_pg_attribute* column = TupleDescAttr(RelationGetDescr(table), number - 1);
  if (column->attgenerated != ATTRIBUTE_GENERATED_STORED) return {};
  const NameData name = column->attname;

  const auto [formula, items] = simplify_formula(build_column_default(table, number));
  KeySpec spec = read_formula(formula);
  if (spec.kind == KeyKind::kOpaque) return spec;

  spec.formula_items = items;
  spec.ancestors = ancestors_of(RelationGetRelid(table));
  for (int i = 0; i < list_length(spec.ancestors); ++i) {
    spec.overwritable |= can_set(list_nth_oid(spec.ancestors, i), NameStr(name));
  }
  return spec;
}

}  // namespace

Node* strip_casts(Node* expr) {
  for (;;) {
    const FuncExpr* call = NODE_AS(FuncExpr, expr);
    if (call != nullptr && keeps_value(call->funcid)) {
      expr = nth<Node>(call->args, 0);
    } else if (const RelabelType* relabel = NODE_AS(RelabelType, expr)) {
      expr = as_node(relabel->arg);
    } else if (const CoerceToDomain* check = NODE_AS(CoerceToDomain, expr)) {
      expr = as_node(check->arg);
    } else if (Node* value = plain_placeholder(expr)) {
      expr = value;
    } else {
      return expr;
    }
  }
}

KeySpec read_key_spec(Relation table, Relation index, int column) {
  Assert(index->rd_index->indrelid == RelationGetRelid(table));
  Assert(column >= 0 && column < IndexRelationGetNumberOfKeyAttributes(index));
  const int16* attributes = index->rd_index->indkey.values;
  if (attributes[column] != 0) return read_column(table, attributes[column]);
  const auto expressions_before = static_cast<int>(std::count(attributes, attributes + column, 0));
  Node* formula = nth<Node>(RelationGetIndexExpressions(index), expressions_before);
  KeySpec spec = read_formula(formula);
  if (spec.kind != KeyKind::kOpaque) spec.formula_items = items_of(formula);
  return spec;
}

}  // namespace zrefine
