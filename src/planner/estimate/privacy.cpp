#include "planner/estimate/privacy.h"

extern "C" {
#include "miscadmin.h"
#include "utils/acl.h"
}

namespace zrefine {
namespace {

bool is_beneath_barrier(const PlannerInfo* root) {
  while ((root = root->parent_root) != nullptr) {
    for (const auto* entry : Each<RangeTblEntry>(root->parse->rtable)) {
      if (entry->rtekind == RTE_SUBQUERY && entry->security_barrier) return true;
    }
  }
  return false;
}

}  // namespace

bool may_hide_rows(const PlannerInfo* root, const RelOptInfo* rel) {
  // The rights that count are those to the table that the query names.
  Oid named = InvalidOid;
  for (Index table = rel->relid; table != 0;) {
    const RangeTblEntry* entry = root->simple_rte_array[table];
    if (entry->securityQuals != NIL) return true;
    if (entry->rtekind == RTE_RELATION) named = entry->relid;
    const AppendRelInfo* link = root->append_rel_array ? root->append_rel_array[table] : nullptr;
    table = link != nullptr ? link->parent_relid : 0;
  }
  const bool as_owner = OidIsValid(rel->userid);
  if (as_owner && is_beneath_barrier(root)) return true;
  // The executor checks them too late: debug_print_plan has shown the plan by then.
  return pg_class_aclcheck(named, as_owner ? rel->userid : GetUserId(), ACL_SELECT) != ACLCHECK_OK;
}

}  // namespace zrefine
