#include "planner/scan/index_only.h"

#include "types/types.h"

extern "C" {
#include "access/sysattr.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
#include "utils/lsyscache.h"
}

namespace zrefine {
namespace {

std::optional<ColumnSource> find_source(const ZIndex& index, int attribute) {
  const IndexOptInfo* info = index.info;
  if (attribute < 1) return std::nullopt;
  if (info->indexkeys[index.column] == attribute) {
    return ColumnSource{attribute, ColumnSource::kKey, 0};
  }
  for (int dim = 0; dim < index.dims && index.kind == KeyKind::kEncoded; ++dim) {
    const Var* column = NODE_AS(Var, index.dimensions[dim].value);
    if (column != nullptr && column->varattno == attribute &&
        is_integer(getBaseType(column->vartype))) {
      return ColumnSource{attribute, ColumnSource::kDimension, dim};
    }
  }
  for (int column = 0; column < info->ncolumns; ++column) {
    if (info->indexkeys[column] != attribute) continue;
    // An operator class may store another type: a name is a C string, without its padding.
    const Oid type = exprType(as_node(nth<TargetEntry>(info->indextlist, column)->expr));
    if (get_atttype(info->indexoid, static_cast<AttrNumber>(column + 1)) != type) continue;
    return ColumnSource{attribute, ColumnSource::kIndexColumn, column};
  }
  return std::nullopt;
}

}  // namespace

void consider_index_only(const ZIndex& index, List* outputs, ScanMatch& match) {
  if (!enable_indexonlyscan) return;
  const RelOptInfo* rel = index.info->rel;
  Bitmapset* needed = nullptr;
  pull_varattnos(as_node(outputs), rel->relid, &needed);
  for (const auto* clause : Each<RestrictInfo>(match.filter)) {
    pull_varattnos(as_node(clause->clause), rel->relid, &needed);
  }
  if (match.plan.settings.lossy) {
    pull_varattnos(as_node(match.plan.conditions), rel->relid, &needed);
  }

  Vector<ColumnSource> columns;
  for (int bit = bms_next_member(needed, -1); bit >= 0; bit = bms_next_member(needed, bit)) {
    const auto source = find_source(index, bit + FirstLowInvalidHeapAttributeNumber);
    if (!source) return;
    columns.push_back(*source);
  }
  match.plan.columns = columns;
  match.plan.settings.index_only = true;
}

}  // namespace zrefine
