// Reads an expression as a score: arithmetic on an index's dimensions, or a distance from a point.
#pragma once

#include "executor/plan.h"
#include "planner/clauses/z_index.h"

namespace zrefine {

struct ScoreMatch {
  /// Their `source` is a position in `operands`.
  Vector<Term> terms;
  List* operands = NIL;
  /// One bit for each dimension that it depends on, of which there is at least one.
  uint32 dims = 0;
  /// The same for those that make it NULL if they are.
  uint32 strict_dims = 0;
  /// The same for those along which it may fall without end, as a weighted sum does. Along the
  /// others it grows with the distance from some value.
  uint32 open_dims = 0;

  /// It is just a distance, which the server's own indexes compute for any row.
  bool is_distance() const { return terms[terms.size() - 1].kind >= Term::kPlaneDistance; }
  Terms add_to(ScanPlan& plan) const;
};

std::optional<ScoreMatch> match_score(PlannerInfo* root, const ZIndex& index, Node* expr);

}  // namespace zrefine
