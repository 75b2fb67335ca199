// Reads a clause as a comparison of one table's value with something that is fixed during a scan.
#pragma once

#include "pg/nodes.h"

extern "C" {
#include "nodes/pathnodes.h"
}

namespace zrefine {

/// `column <op> value`, or `column <op> ANY (value)`.
struct Compared {
  Node* column;
  Node* value;
  Oid op;
  Oid collation;
  bool any;
};

/// Whether `expr` uses a column of `rel`.
bool mentions(PlannerInfo* root, const RelOptInfo* rel, Node* expr);

/// Whether `expr` can be evaluated once, before `rel` is scanned.
bool is_operand(PlannerInfo* root, const RelOptInfo* rel, Node* expr);

/// An operator with an operand on either side.
std::optional<Compared> as_comparison(PlannerInfo* root, const RelOptInfo* rel, Node* clause);

/// Any clause as `column = true` or `column = false`, which the planner rewrites to `column` and
/// `NOT column`. IS TRUE and IS FALSE pass the same rows.
Compared as_boolean_comparison(Node* clause);

/// What a B-tree operator family knows of an operator.
struct Ordering {
  int strategy;
  Oid column_type;
  Oid value_type;
};

std::optional<Ordering> ordering_in(Oid family, Oid op);

/// By the default order of the operator's left type. The negator of an equality has the strategy
/// kNotEqualStrategy.
std::optional<Ordering> ordering_of(Oid op);

}  // namespace zrefine
