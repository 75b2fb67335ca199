// Traces a column of a query back to a call of zrefine or zcover.
#pragma once

#include "pg/nodes.h"

extern "C" {
#include "nodes/pathnodes.h"
}

namespace zrefine {

/// The columns of zrefine's and zcover's result.
enum class RangeColumn : AttrNumber { kLo = 1, kHi = 2, kExact = 3 };

/// A column of a relation whose rows are rows of one call of zrefine or zcover, each at most once.
struct RangeField {
  Index relid;
  RangeColumn column;
  FuncExpr* call;
};

/// Looks through subqueries and CTEs that only filter and project such a call.
std::optional<RangeField> as_range_field(PlannerInfo* root, Node* expr);

}  // namespace zrefine
