// Simplifies a generated column's formula as the planner does a query's clauses, where that is
// safe.
//
// Simplifying runs the calls that have constant arguments, and parses the bodies of SQL functions,
// under the current role and search_path. The server does neither to a formula when a table is
// merely read. So we must not where that could fail, or give one reader what it gives no other.
#pragma once

#include "pg/nodes.h"

namespace zrefine {

struct Simplified {
  /// The formula itself, if it calls a function that cannot safely be looked into.
  Node* formula;
  /// The PlanInvalItems of the functions that it calls, or called before they were inlined.
  List* items;
};

Simplified simplify_formula(Node* formula);

/// The PlanInvalItems of the functions that `expr` calls.
List* items_of(Node* expr);

}  // namespace zrefine
