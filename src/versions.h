// Every difference between PostgreSQL 15 to 18 that the planner and the scan meet.
#pragma once

#include "pg.h"

extern "C" {
#include "nodes/pathnodes.h"
}

namespace zrefine {

/// Makes a clause look as if it mentioned `rel` alone.
inline void set_sole_relation(RestrictInfo* clause, const RelOptInfo* rel) {
  clause->clause_relids = rel->relids;
#if PG_VERSION_NUM >= 160000
  clause->num_base_rels = 1;
#endif
}

}  // namespace zrefine
