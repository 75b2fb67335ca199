// Sorts an ordered scan's rows by their values, a chunk at a time.
#pragma once

#include "executor/chunk_source.h"
#include "executor/fixed_operands.h"

extern "C" {
#include "nodes/execnodes.h"
#include "utils/sortsupport.h"
#include "utils/tuplesort.h"
}

namespace zrefine {

/// It keeps only each row's sort values and TID, and fetches the row again in its turn. Equal rows
/// stay in the order in which they were added.
///
/// The rows may have yet to pass the scan's filter, and row security with it. So a sort value is a
/// column, an expression that the index has computed for the row already, or else a score that
/// match_order has found safe.
class RowSorter {
 public:
  RowSorter(const ScanPlan& plan, const Operands& operands, ScanState* node);

  /// Comes before a pass for which the operands may have new values.
  void start() { fixed_.forget(); }

  /// Adds the row in the node's scan slot, unless it is not of the chunk that `source` is on. That
  /// may be null. Not between sort() and clear().
  void add(const ChunkSource* source);
  void sort();

  /// After sort(), whether a row is left.
  bool has_row() const { return has_row_; }
  /// Whether its next row sorts before the other's. Both have one.
  bool precedes(const RowSorter& other) const;
  /// Stores the next row in the node's scan slot.
  void take();

  /// Forgets the rows, and closes the temporary file if they needed one.
  void clear();

 private:
  void begin();
  void read_next();

  const ScanPlan& plan_;
  ScanState* node_;
  MemoryContext memory_ = CurrentMemoryContext;
  FixedOperands fixed_;
  ExprState** values_;
  /// The sort values, the row's number and its TID.
  TupleTableSlot* added_ = nullptr;
  TupleTableSlot* next_ = nullptr;
  /// Null until the first row.
  Tuplesortstate* rows_ = nullptr;
  int64 count_ = 0;
  bool has_row_ = false;
  /// Null until precedes() needs them.
  mutable SortSupportData* comparers_ = nullptr;
};

}  // namespace zrefine
