// A running ZScan: a source of TIDs, joined to the maker of rows, the recheck and any sort.
#pragma once

#include "executor/bounds.h"
#include "executor/box_source.h"
#include "executor/chunk_source.h"
#include "executor/row_maker.h"
#include "executor/row_sorter.h"

namespace zrefine {

/// What a node has from its start to its end, whether or not it ever runs.
struct ScanSetup {
  ScanState* node = nullptr;
  ScanPlan plan;
  /// Null under a plain EXPLAIN.
  Relation index = nullptr;
  /// The plan's conditions, compiled.
  ExprState* conditions = nullptr;
  /// Its predicate, compiled. Null if it has none.
  ExprState* predicate = nullptr;
  /// The node's filter, if the scan is to apply that. Else null.
  ExprState* filter = nullptr;
  /// Whether rows must come in index order.
  bool in_index_order = false;
  /// Null unless this process reads only the keys that it claims.
  KeyClaims* claims = nullptr;
  /// Null unless it then reads only the pages that it claims.
  SharedSweep* shared_sweep = nullptr;
  ScanCounters counters;

  /// Whether the row in `slot` satisfies the plan's conditions.
  bool recheck(TupleTableSlot* slot) const;
  bool passes_filter(TupleTableSlot* slot) const;
};

class Scan {
 public:
  /// Makes a scan in memory of its own. A `kept` one will outlive its last row.
  static Scan* create(ScanSetup& setup, bool kept);
  /// Stops it, and frees that memory.
  void destroy();

  explicit Scan(ScanSetup& setup);

  /// Stores the next row that satisfies the plan's conditions in the node's scan slot.
  bool next();

  /// For an index-only plan that takes no column: passes over further rows that are known to
  /// satisfy the conditions, and returns how many.
  int skip_rows() { return rows_.skip_index_rows(); }

  /// Goes back to the first row of a pass that has started, and keeps its bounds.
  void rewind();
  /// Drops all pins. The next row will be the first of a new pass, with bounds evaluated anew.
  void stop();

 private:
  /// What only an ordered scan has.
  struct Order {
    ChunkSource& chunks;
    RowSorter rows;
    /// Null unless the plan reads NULL keys. They show nothing of their rows' order, so those are
    /// all sorted at the start, and merged with the others.
    RowSorter* strays;
    bool reads_chunk = false;
  };

  RowOrder row_order() const;
  bool next_match();
  bool passes_recheck() const;
  void flag_swept_dead();
  bool next_in_order();
  void sort_matches(RowSorter& sorter);
  void start();
  void start_rows();
  void stop_rows();
  bool feed_rows();
  void find_sure_keys();

  ScanSetup& setup_;
  TupleTableSlot* slot_;
  MemoryContext memory_ = CurrentMemoryContext;
  Operands operands_;
  BoundsBuilder bounds_;
  BoxSource source_;
  RowMaker rows_;
  Order* order_ = nullptr;

  bool started_ = false;
  bool exact_ = false;
  HeapSkipping skipping_ = HeapSkipping::kNone;
  /// After so many more entries, the pass works out which keys are sure. Absent if it never will.
  std::optional<int> until_sure_keys_;
};

}  // namespace zrefine
