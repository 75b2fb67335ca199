// One pass over the table in the order of its pages, for more TIDs than a batch can hold.
//
// It gathers them in a TidMap until the index is exhausted, and then hands them out a few pages at
// a time.
//
// A lossy map gives TIDs that the index did not, and the recheck passes those of them whose rows
// match. So it may only be used if every matching row is either the sweep's to return, or was
// noted with note_returned(). A row has one TID in the index for as long as a snapshot sees it.
#pragma once

#include "btree/leaf_entries.h"
#include "executor/counters.h"
#include "executor/scratch_array.h"
#include "executor/shared_sweep.h"
#include "executor/sweep_pace.h"
#include "executor/upcoming_pages.h"

extern "C" {
#include "nodes/execnodes.h"
}

namespace zrefine {

class HeapSweep {
 public:
  HeapSweep(Relation table, Relation index, EState* estate, ScanCounters& counters)
      : table_(table), index_(index), estate_(estate), counters_(counters) {}

  /// Starts a pass in which all processes gather for one sweep. It is open at once.
  void start_shared(SharedSweep& shared);

  /// The scan returns the rows of these TIDs by itself.
  void note_returned(const Tid* tids, int count);
  /// It returns rows that it does not name.
  void forbid_loss() { may_lose_ = false; }

  /// Starts to gather, with these TIDs, unless that would take a lossy map and `accepts_loss` is
  /// false or loss is forbidden.
  bool open(const Tid* tids, int count, bool accepts_loss);
  bool is_open() const { return phase_ == Phase::kGathering; }
  /// Whether all further entries must come here, even those that need no visit to the heap.
  bool needs_all() const { return is_open() && may_lose_; }
  /// Takes out of `entries` all that it can hold.
  void take(LeafEntries& entries);

  /// Ends the gathering.
  void close();
  bool is_running() const { return phase_ == Phase::kRunning; }
  bool is_lossy() const { return is_running() && map_.is_lossy(); }
  /// Moves on to further pages, which read() then goes through. Absent after the last.
  std::optional<UpcomingPages> next_stretch();
  /// The TIDs of the stretch's next pages; none at its end. The rows of the first `dead` TIDs from
  /// the last call, as they stand now, were dead to every snapshot.
  const ScratchArray<Tid>& read(int dead);

  /// Whether the sweep that has ended met so many dead rows that a second walk of the index pays.
  bool has_many_dead() const;
  /// Flags those among the entries of a leaf from that walk, which is no longer locked.
  void flag_dead(const LeafEntries& entries) const;

  /// Ends a pass at any point, and gives back most memory.
  void stop();

 private:
  enum class Phase { kClosed, kGathering, kRunning, kEnded };

  void add(Tid tid) {
    map_.add(tid);
    ++gathered_;
  }
  bool keeps_dead() const { return shared_ == nullptr && !map_.is_lossy(); }
  Tid* drop_returned(Tid* tids, Tid* end) const;

  Relation table_;
  Relation index_;
  EState* estate_;
  ScanCounters& counters_;
  MemoryContext memory_ = CurrentMemoryContext;

  Phase phase_ = Phase::kClosed;
  SharedSweep* shared_ = nullptr;
  SweepPace pace_;
  /// The other processes had gathered everything when this one came.
  bool is_late_ = false;
  bool may_lose_ = true;
  /// Without flags. Ascending once the sweep runs.
  ScratchArray<Tid> returned_;
  /// Null where the map is shared.
  void* words_ = nullptr;
  /// Once dead_ is above 0, its pages before read_from_ hold only the TIDs of dead rows.
  TidMap map_;
  int64 gathered_ = 0;
  int64 dead_ = 0;
  /// From before any row was read.
  XLogRecPtr start_lsn_ = InvalidXLogRecPtr;

  /// The pages of tids_, and the end of their stretch.
  BlockNumber read_from_ = 0;
  BlockNumber read_to_ = 0;
  BlockNumber stretch_end_ = 0;
  ScratchArray<Tid> tids_;
};

}  // namespace zrefine
