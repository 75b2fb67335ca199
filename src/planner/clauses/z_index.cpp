#include "planner/clauses/z_index.h"

#include "keyspec/formula.h"
#include "keyspec/functions.h"

extern "C" {
#include "catalog/pg_am.h"
#include "catalog/pg_class.h"
#include "catalog/pg_opfamily.h"
#include "catalog/pg_type.h"
#include "nodes/plannodes.h"
#include "optimizer/paths.h"
#include "optimizer/restrictinfo.h"
#include "parser/parsetree.h"
#include "rewrite/rewriteManip.h"
#include "utils/fmgroids.h"
}

namespace zrefine {
namespace {

List* implied_by(const IndexOptInfo* info) {
  if (info->indpred == NIL) return NIL;
  return extract_actual_clauses(
      list_difference_ptr(info->rel->baserestrictinfo, info->indrestrictinfo), false);
}

bool holds_keys(const IndexOptInfo* info, int column) {
  return info->opcintype[column] == INT8OID && info->opfamily[column] == INTEGER_BTREE_FAM_OID &&
         !info->reverse_sort[column] && !info->nulls_first[column];
}

/// A module that attaches its own state to a table may write its rows by code of its own, and we
/// cannot know that this computes generated columns. Some releases of TimescaleDB leave them NULL.
bool follows_formula(const IndexOptInfo* info, int column, const KeySpec& spec) {
  if (spec.kind == KeyKind::kOpaque) return false;
  const bool stored = info->indexkeys[column] != 0;
  return !stored || (!spec.overwritable && info->rel->fdw_private == nullptr);
}

bool has_item(const List* items, const PlanInvalItem* wanted) {
  for (const auto* item : Each<PlanInvalItem>(items)) {
    if (item->cacheId == wanted->cacheId && item->hashValue == wanted->hashValue) return true;
  }
  return false;
}

/// Has a prepared plan made again when the key's formula may no longer hold.
void depend_on(PlannerGlobal* plan, const KeySpec& spec) {
  plan->relationOids = list_concat_unique_oid(plan->relationOids, spec.ancestors);
  for (auto* item : Each<PlanInvalItem>(spec.formula_items)) {
    if (!has_item(plan->invalItems, item)) plan->invalItems = lappend(plan->invalItems, item);
  }
}

void take_dimensions(ZIndex& index, const KeySpec& spec) {
  index.kind = spec.kind;
  index.dims = spec.dims;
  for (int dim = 0; dim < spec.dims; ++dim) {
    Dimension& dimension = index.dimensions[dim] = spec.dimensions[dim];
    dimension.value = copy_node(dimension.value);
    ChangeVarNodes(dimension.value, 1, static_cast<int>(index.info->rel->relid), 0);
  }
}

}  // namespace

bool can_use_indexes(PlannerInfo* root, const RelOptInfo* rel) {
  const RangeTblEntry* entry = planner_rt_fetch(rel->relid, root);
  return rel->indexlist != NIL && !entry->inh && entry->tablesample == nullptr &&
         (entry->relkind == RELKIND_RELATION || entry->relkind == RELKIND_MATVIEW);
}

bool ZIndex::is_key(Node* expr) const { return match_index_to_operand(expr, column, info); }

std::optional<int> ZIndex::dimension_of(Node* expr) const {
  expr = strip_casts(expr);
  for (int dim = 0; dim < dims; ++dim) {
    const Dimension& dimension = dimensions[dim];
    if (dimension.part == Dimension::kWhole && OidIsValid(dimension.type) &&
        equal(dimension.value, expr)) {
      return dim;
    }
  }
  const FuncExpr* call = NODE_AS(FuncExpr, expr);
  if (call == nullptr || (call->funcid != F_LOWER_ANYRANGE && call->funcid != F_UPPER_ANYRANGE)) {
    return std::nullopt;
  }
  return bound_of(nth<Node>(call->args, 0),
                  call->funcid == F_LOWER_ANYRANGE ? Dimension::kLower : Dimension::kUpper);
}

std::optional<int> ZIndex::bound_of(Node* range, Dimension::Part part) const {
  range = strip_casts(range);
  for (int dim = 0; dim < dims; ++dim) {
    if (dimensions[dim].part == part && equal(dimensions[dim].range(), range)) return dim;
  }
  return std::nullopt;
}

std::optional<IndexedPoint> ZIndex::point_of(Node* expr) const {
  std::optional<Figure> cast_to;
  for (;;) {
    expr = strip_casts(expr);
    for (int dim = 0; dim + 1 < dims; ++dim) {
      const Dimension& y = dimensions[dim + 1];
      if (y.part != Dimension::kY || !equal(y.point(), expr)) continue;
      const Figure figure = cast_to.value_or(y.key_type.figure);
      return IndexedPoint{
          dim, figure,
          figure == Figure::kGeography && figure != y.key_type.figure && !y.column->is_lonlat};
    }
    const FuncExpr* call = NODE_AS(FuncExpr, expr);
    const auto function = call != nullptr ? postgis_function(call->funcid) : std::nullopt;
    if (!function) return std::nullopt;
    if (function->kind == PostgisFunction::kCast && !cast_to) {
      cast_to = function->figure == Figure::kGeometry ? Figure::kGeography : Figure::kGeometry;
    } else if (function->kind != PostgisFunction::kTypmodCast) {
      return std::nullopt;
    }
    expr = nth<Node>(call->args, 0);
  }
}

List* find_z_indexes(PlannerInfo* root, RelOptInfo* rel) {
  Assert(can_use_indexes(root, rel));
  const Oid table = planner_rt_fetch(rel->relid, root)->relid;
  List* found = NIL;
  for (auto* info : Each<IndexOptInfo>(rel->indexlist)) {
    if (info->relam != BTREE_AM_OID || info->hypothetical) continue;
    if (info->indpred != NIL && !info->predOK) continue;
    for (int column = 0; column < info->nkeycolumns; ++column) {
      if (!holds_keys(info, column)) continue;
      const KeySpec* spec = describe_key(table, info->indexoid, column);
      if (spec == nullptr) return NIL;
      depend_on(root->glob, *spec);
      const bool known = follows_formula(info, column, *spec);
      // Every query on a table with a bigint primary key comes this far, and should go no further.
      if (!known && count_withins(rel->baserestrictinfo) + count_withins(rel->joininfo) == 0)
        continue;

      Node* key = as_node(nth<TargetEntry>(info->indextlist, column)->expr);
      auto* index = make<ZIndex>(ZIndex{info, column, key, implied_by(info), spec});
      if (known) take_dimensions(*index, *spec);
      found = lappend(found, index);
    }
  }
  return found;
}

}  // namespace zrefine
