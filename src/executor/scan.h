// One ZScan: bounds to leaves to rows.
#pragma once

#include "executor/bounds.h"
#include "executor/heap.h"
#include "executor/index_rows.h"
#include "executor/leaves.h"
#include "executor/range_check.h"

namespace zrefine {

class Scan {
 public:
  /// `recheck` is the plan's conditions, compiled. With `repeatable`, rows come in index order, so
  /// that a second pass gives the same sequence.
  Scan(const ScanPlan& plan, ScanState* node, Relation index, ExprState* recheck, bool repeatable);

  /// Stores the next row that satisfies the plan's conditions in the node's scan slot.
  bool next();

  /// Whether the row in `slot` satisfies the plan's conditions.
  bool recheck(TupleTableSlot* slot);

  /// Drops all pins. The next row will be the first of a new pass, with bounds evaluated anew.
  void reset();

  /// From the next pass on, reads only what this process claims; with null, everything again.
  void share(SharedScan* shared) { shared_ = shared; }

  ScanCounters& counters() { return counters_; }

 private:
  void start();
  bool next_candidate(TupleTableSlot* slot);
  bool read_leaf();
  void start_batch();

  const ScanPlan& plan_;
  ScanState* node_;
  ExprState* recheck_;
  bool repeatable_;
  ScanCounters counters_;
  Operands operands_;
  BoundsBuilder bounds_;
  LeafReader leaves_;
  HeapFetcher heap_;
  /// Null unless the plan is index-only.
  IndexRows* index_rows_ = nullptr;
  /// Null unless it can stand in for recheck_ on the rows that the index finds.
  RangeCheck* range_check_ = nullptr;
  SharedScan* shared_ = nullptr;

  bool started_ = false;
  bool rechecking_ = false;
  bool skipping_heap_ = false;
  /// A batch starts once it has this many TIDs.
  int batch_goal_ = 0;
};

}  // namespace zrefine
