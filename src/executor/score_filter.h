// A comparison of a score, as boxes around the keys that may pass and a test for each key in those.
#pragma once

#include "core/box_union.h"
#include "executor/score.h"

namespace zrefine {

class ScoreFilter {
 public:
  /// For a Step::kScore, with the operands' present values. Allocates in the current memory
  /// context.
  ScoreFilter(const ScanPlan& plan, const Step& step, const KeySpec& key, const Operands& operands);

  /// Adds a few dozen boxes at most, and fewer for an index with few `entries` in them.
  void add_boxes(double entries, Vector<Box>& boxes) const;

  /// Those of `members` that may pass. Bit i of each stands for keys[i], and these ascend.
  uint32 test(const UnionCursor::Block& keys, uint32 members) const;

 private:
  void divide(const Box& box, double entries, int cuts, Vector<Box>& boxes) const;

  const Shape* shape_;
  Score* score_;
  Band wanted_{Band::kEnd, 0};
};

}  // namespace zrefine
