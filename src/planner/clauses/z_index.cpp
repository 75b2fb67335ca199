#include "planner/clauses/z_index.h"

#include "pg/versions.h"
#include "planner/clauses/calls.h"
#include "sql/functions.h"

extern "C" {
#include "access/table.h"
#include "access/tableam.h"
#include "catalog/pg_am.h"
#include "catalog/pg_class.h"
#include "catalog/pg_opfamily.h"
#include "catalog/pg_type.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/optimizer.h"
#include "optimizer/paths.h"
#include "optimizer/restrictinfo.h"
#include "parser/parsetree.h"
#include "rewrite/rewriteHandler.h"
#include "rewrite/rewriteManip.h"
#include "utils/fmgroids.h"
#include "utils/rel.h"
}

namespace zrefine {
namespace {

/// These keep the value or raise an error. As with any index, a query may then succeed although its
/// own cast would have failed on some row.
bool keeps_value(Oid cast) {
  return cast == F_INT4_INT2 || cast == F_INT8_INT2 || cast == F_INT8_INT4 || cast == F_INT2_INT4 ||
         cast == F_INT2_INT8 || cast == F_INT4_INT8 || cast == F_FLOAT8_FLOAT4;
}

Node* strip_casts(Node* expr) {
  for (;;) {
    const FuncExpr* call = NODE_AS(FuncExpr, expr);
    if (call != nullptr && keeps_value(call->funcid)) {
      expr = nth<Node>(call->args, 0);
    } else if (const RelabelType* relabel = NODE_AS(RelabelType, expr)) {
      expr = as_node(relabel->arg);
    } else if (Node* value = plain_placeholder(expr)) {
      expr = value;
    } else {
      return expr;
    }
  }
}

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

Dimension scaled_dimension(Node* element) {
  const FuncExpr* call = as_call_of(element, zscale);
  if (call == nullptr) return {};
  Const* knots = NODE_AS(Const, nth<Node>(call->args, 1));
  if (knots == nullptr || knots->constisnull) return {};
  Node* value = nth<Node>(call->args, 0);
  return {strip_casts(value), exprType(value), knots};
}

void read_formula(ZIndex& index, Node* formula, PGFunction function) {
  const List* elements = listed_elements(nth<Node>(NODE_AS(FuncExpr, formula)->args, 0));
  if (elements == NIL || list_length(elements) > kMaxDims) return;

  index.kind = function == zencode ? KeyKind::kEncoded : KeyKind::kScaled;
  for (auto* element : Each<Node>(elements)) {
    index.dimensions[index.dims++] = function == zencode
                                         ? Dimension{strip_casts(element), INT4OID, nullptr}
                                         : scaled_dimension(element);
  }
}

/// The expression behind a generated column, in the form that the query's own clauses have.
Node* generating_formula(Relation table, Index relid, AttrNumber attribute) {
  if (TupleDescAttr(RelationGetDescr(table), attribute - 1)->attgenerated == '\0') return nullptr;
  Node* formula = eval_const_expressions(nullptr, build_column_default(table, attribute));
  if (relid != 1) ChangeVarNodes(formula, 1, static_cast<int>(relid), 0);
  return formula;
}

List* implied_by(const IndexOptInfo* info) {
  if (info->indpred == NIL) return NIL;
  return extract_actual_clauses(
      list_difference_ptr(info->rel->baserestrictinfo, info->indrestrictinfo), false);
}

bool holds_keys(const IndexOptInfo* info, int column) {
  return info->opcintype[column] == INT8OID && info->opfamily[column] == INTEGER_BTREE_FAM_OID &&
         !info->reverse_sort[column] && !info->nulls_first[column];
}

}  // namespace

bool can_use_indexes(PlannerInfo* root, const RelOptInfo* rel) {
  const RangeTblEntry* entry = planner_rt_fetch(rel->relid, root);
  return rel->indexlist != NIL && !entry->inh && entry->tablesample == nullptr &&
         (entry->relkind == RELKIND_RELATION || entry->relkind == RELKIND_MATVIEW);
}

bool is_integer(Oid type) { return type == INT2OID || type == INT4OID || type == INT8OID; }

bool ZIndex::is_key(Node* expr) const { return match_index_to_operand(expr, column, info); }

std::optional<int> ZIndex::dimension_of(Node* expr) const {
  expr = strip_casts(expr);
  for (int dim = 0; dim < dims; ++dim) {
    if (dimensions[dim].value != nullptr && equal(dimensions[dim].value, expr)) return dim;
  }
  return std::nullopt;
}

List* find_z_indexes(PlannerInfo* root, RelOptInfo* rel) {
  List* found = NIL;
  Relation table = nullptr;
  for (auto* info : Each<IndexOptInfo>(rel->indexlist)) {
    if (info->relam != BTREE_AM_OID || info->hypothetical) continue;
    if (info->indpred != NIL && !info->predOK) continue;
    for (int column = 0; column < info->nkeycolumns; ++column) {
      if (!holds_keys(info, column)) continue;
      if (table == nullptr) table = table_open(planner_rt_fetch(rel->relid, root)->relid, NoLock);
      if (table->rd_tableam != GetHeapamTableAmRoutine()) break;

      Node* key = as_node(nth<TargetEntry>(info->indextlist, column)->expr);
      const int attribute = info->indexkeys[column];
      Node* formula = attribute > 0 ? generating_formula(table, rel->relid, attribute) : key;
      const PGFunction function = entry_point(formula);
      const bool known = function == zencode || function == zorder;
      // Every query on a table with a bigint primary key comes this far, and should go no further.
      if (!known && count_withins(rel->baserestrictinfo) + count_withins(rel->joininfo) == 0)
        continue;

      auto* index = make<ZIndex>(ZIndex{info, column, key, implied_by(info)});
      if (known) read_formula(*index, formula, function);
      found = lappend(found, index);
    }
  }
  if (table != nullptr) table_close(table, NoLock);
  return found;
}

}  // namespace zrefine
