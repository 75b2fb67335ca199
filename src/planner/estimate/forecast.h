// How much the planner can know of each of a scan's bounds, before the query runs.
#pragma once

#include "planner/clauses/scan_match.h"

namespace zrefine {

enum class Knowledge : uint8 {
  /// Its operands are constants, or as good as that.
  kConstant,
  /// Its values come later, but what they are like is known: see TypicalRange.
  kTypical,
  /// Its values come later, and the server's estimate depends little on them, as for a list.
  kAverage,
  /// A range that may be narrow or wide open. The server's estimate is a mere default.
  kUnknown,
};

/// The comparisons of one dimension with values that come later.
struct TypicalRange {
  static constexpr int kExamples = 3;

  /// Bounds on the dimension's number line, infinite where a side is open.
  struct Example {
    double lo;
    double hi;
    Selectivity share;
  };

  int dim;
  /// The share of rows that pass, on average.
  Selectivity share;
  /// The least share that is likely.
  Selectivity least_share;
  std::array<Example, kExamples> examples;
};

struct Forecast {
  /// For each of the match's boxes.
  Vector<Knowledge> knowledge;
  Vector<TypicalRange> ranges;
  /// The plan's operands, as constants where they have a present value.
  List* operands = NIL;

  bool is_constant() const {
    return std::count(knowledge.begin(), knowledge.end(), Knowledge::kConstant) == knowledge.size();
  }
  bool has(Knowledge kind) const {
    return std::find(knowledge.begin(), knowledge.end(), kind) != knowledge.end();
  }
};

/// The share of rows that pass a range of any column, on average, if it is known what its bounds
/// are like. One of them may be null.
std::optional<Selectivity> typical_share(PlannerInfo* root, const RelOptInfo* rel,
                                         const Dimension& column, Node* lower, Node* upper);

Forecast forecast_bounds(PlannerInfo* root, const ZIndex& index, const ScanMatch& match);

}  // namespace zrefine
