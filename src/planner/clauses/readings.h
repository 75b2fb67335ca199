// Reads an expression as a link applied to a smaller one.
#pragma once

#include "links/link.h"
#include "planner/clauses/expressions.h"

namespace zrefine {

struct Reading {
  /// All but its operands.
  Link link;
  Node* argument;
  /// Null where the link has fewer.
  std::array<Node*, 2> operands;
};

/// Each holds by itself, so all hold together. Only a sum or a point has two.
Vector<Reading> readings_of(PlannerInfo* root, const RelOptInfo* rel, Node* expr);

}  // namespace zrefine
