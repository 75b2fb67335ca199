// Another module on the planner hooks that zrefine uses. It says when they run.
#include "postgres.h"

#include "fmgr.h"
#include "optimizer/paths.h"

PG_MODULE_MAGIC;

static set_rel_pathlist_hook_type earlier_rel_hook;
static set_join_pathlist_hook_type earlier_join_hook;

static void on_relation(PlannerInfo* root, RelOptInfo* rel, Index relid, RangeTblEntry* entry) {
  elog(NOTICE, "relation hook");
  if (earlier_rel_hook != NULL) earlier_rel_hook(root, rel, relid, entry);
}

static void on_join(PlannerInfo* root, RelOptInfo* joinrel, RelOptInfo* outer, RelOptInfo* inner,
                    JoinType type, JoinPathExtraData* extra) {
  elog(NOTICE, "join hook");
  if (earlier_join_hook != NULL) earlier_join_hook(root, joinrel, outer, inner, type, extra);
}

void _PG_init(void) {
  earlier_rel_hook = set_rel_pathlist_hook;
  set_rel_pathlist_hook = on_relation;
  earlier_join_hook = set_join_pathlist_hook;
  set_join_pathlist_hook = on_join;
}
