// What matching, estimates and offers all ask about the query as a whole.
#pragma once

#include "pg/nodes.h"

extern "C" {
#include "nodes/pathnodes.h"
}

namespace zrefine {

/// Whether the query reads one table only, which may be partitioned.
inline bool reads_one_table(const PlannerInfo* root) {
  return bms_membership(root->all_baserels) == BMS_SINGLETON;
}

/// Whether several of its tables' rows may go into one row of its own.
inline bool groups_rows(const PlannerInfo* root) {
  const Query* query = root->parse;
  return query->hasAggs || query->groupClause != NIL || query->groupingSets != NIL ||
         query->distinctClause != NIL || root->hasHavingQual;
}

/// How many rows it is likely to take of an ordered scan: its limit, or else a screenful.
inline double first_rows_wanted(const PlannerInfo* root) {
  constexpr double kScreenful = 16;
  return root->tuple_fraction >= 1 ? root->tuple_fraction : kScreenful;
}

}  // namespace zrefine
