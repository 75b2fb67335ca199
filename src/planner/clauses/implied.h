// Rewrites a clause as a simpler one that it implies: every row that passes the first passes the
// second. The scan takes its boxes from the second, and evaluates only the first on rows.
#pragma once

#include "planner/clauses/expressions.h"
#include "planner/clauses/z_index.h"

namespace zrefine {

/// One step, with constants folded; the result may be rewritten again. Null if no rule applies.
/// `clause` has no volatile function and no subplan.
Node* implied_by(PlannerInfo* root, const ZIndex& index, Node* clause);

// The rules that have files of their own. They fold nothing.

/// For coalesce, CASE, nullif, least and greatest, anywhere in the clause.
Node* implied_by_choice(PlannerInfo* root, const RelOptInfo* rel, Node* clause);
/// For the operators and tests of ranges.
Node* implied_by_range(PlannerInfo* root, const ZIndex& index, Node* clause);

}  // namespace zrefine
