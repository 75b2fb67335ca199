// Divides the clauses on a table between one z index and the filter above it.
#pragma once

#include "planner/clauses/box_clauses.h"

namespace zrefine {

struct ScanMatch {
  /// All but its index-only settings.
  ScanPlan plan;
  /// The RestrictInfos behind the plan's prefix and key bounds.
  List* prefix_clauses = NIL;
  List* key_clauses = NIL;
  bool prefix_has_list = false;
  /// About how many combinations of values the prefix takes.
  double prefixes = 1;
  Vector<BoxClause> boxes;
  /// For each of `boxes`, a RestrictInfo where there is one, else its bare condition.
  List* box_clauses = NIL;
  /// The RestrictInfos that the plan's conditions do not imply.
  List* filter = NIL;
};

/// Null unless `clauses` fix every column before the key, and give some box if it `needs_box`.
ScanMatch* match_scan(PlannerInfo* root, const ZIndex& index, const List* clauses, bool needs_box);

/// Whether match_scan could make use of `clause`, given suitable others.
bool narrows_scan(PlannerInfo* root, const ZIndex& index, RestrictInfo* clause);

}  // namespace zrefine
