#include "planner/idle_indexes.h"

#include "keyspec/functions.h"
#include "pg/planning_memo.h"
#include "pg/versions.h"

extern "C" {
#include "catalog/pg_am.h"
}

namespace zrefine {
namespace {

bool makes_key(Node* expr) {
  const PGFunction function = entry_point(expr);
  return function == zencode || function == zorder || function == zkey;
}

bool mentions_key(Node* expr, void* /*context*/) {
  return expr != nullptr && (makes_key(expr) || any_child(expr, mentions_key));
}

bool query_mentions_key(PlannerInfo* root, const RelOptInfo* table) {
  struct Answer {
    const RelOptInfo* table;
    bool mentions;
  };
  Answer& last = planning_memo<Answer>(root);
  if (last.table != table) {
    last = {table, mentions_key(as_node(root->parse->jointree), nullptr) ||
                       mentions_key(as_node(root->parse->targetList), nullptr) ||
                       root->simple_rte_array[table->relid]->securityQuals != NIL};
  }
  return last.mentions;
}

}  // namespace

void idle_z_indexes(PlannerInfo* root, const RelOptInfo* rel) {
  if (rel->reloptkind != RELOPT_OTHER_MEMBER_REL || rel->indexlist == NIL ||
      root->append_rel_array == nullptr) {
    return;
  }
  const RelOptInfo* table = rel;
  while (table != nullptr && root->append_rel_array[table->relid] != nullptr) {
    table = root->simple_rel_array[root->append_rel_array[table->relid]->parent_relid];
  }
  // Without a join there may be no column to read, and any index can then count the rows.
  if (table == nullptr || table->part_scheme == nullptr || !table->has_eclass_joins) return;
  for (auto* index : Each<IndexOptInfo>(rel->indexlist)) {
    if (index->relam == BTREE_AM_OID && index->ncolumns == 1 && index->indexprs != NIL &&
        index->indpred == NIL && !index->unique && makes_key(nth<Node>(index->indexprs, 0)) &&
        !query_mentions_key(root, table)) {
      index->nkeycolumns = 0;
      index->sortopfamily = nullptr;
    }
  }
}

void wake_z_indexes(const RelOptInfo* rel) {
  for (auto* index : Each<IndexOptInfo>(rel->indexlist)) {
    if (index->nkeycolumns > 0) continue;
    index->nkeycolumns = 1;
    index->sortopfamily = index->opfamily;
  }
}

}  // namespace zrefine
