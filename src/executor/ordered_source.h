// The chunks of a scan in the order of a dimension.
//
// A *round* reads the boxes through a slab of the sort dimension, and keeps the entries with the
// earliest cells. As soon as it has enough of them, it narrows the slab to what could still do
// better. So the first rows cost one pass over the leaves that could hold them. Each later round
// starts where the last one ended, and keeps more.
//
// Slabs grow, so that a gap takes few rounds. But keys ascend, so a descending round meets its
// latest cells first, and would read a layer of leaves for each halving of a thick slab. Such a
// round is given up as soon as it proves long, and the slabs start thin again.
//
// Invariants:
//
// Whole cells. A round ends between two cells, and has every entry before that point. Which
// entries are visible to the snapshot never changes, so no row is met twice or missed, however long
// the scan pauses between rounds. No page is remembered but for flagging dead entries.
//
// Ties. The entries of one cell come in index order, and the sort keeps that for equal rows. So two
// scans that fetch rows in that order meet those that they share in one order, whatever their boxes
// and limits.
//
// Memory. What does not fit the round's array is *streamed*: handed on leaf by leaf as one chunk,
// for the sort to spill. That is so for a crowded cell, and for ever thicker slabs once the caller
// has taken more rows than a round can hold. A crowded cell of one value needs no sort, and is
// ordered by the next sort key's cells, or cut into chunks anywhere if there is no such key.
#pragma once

#include "core/sweep.h"
#include "executor/box_source.h"
#include "executor/candidates.h"
#include "executor/chunk_source.h"

namespace zrefine {

class OrderedSource final : public ChunkSource {
 public:
  OrderedSource(const ScanPlan& plan, const KeySpec& key, BoxSource& leaves);

  void start(const KeySet& keys) override;
  void rewind() override;
  bool next_chunk() override;
  bool is_bulky() const override { return stream_ == Stream::kWhole; }
  bool read(LeafEntries& entries) override;
  void stop() override { candidates_.shrink(); }

 private:
  enum class Stream : uint8 {
    kNone,
    /// All that the leaves give is one chunk.
    kWhole,
    /// The rows all tie, so a chunk may end anywhere.
    kTies
  };

  Sweep& sweep() { return sweeps_[depth_]; }
  bool is_last_key() const { return depth_ + 1 == plan_.order.size(); }
  void enter_sweep(int depth);
  bool has_one_value(uint32 rank);
  Box window(Ranks ranks);
  void aim_at(Ranks ranks);

  bool advance();
  void run_round();
  bool gather_leaf();
  bool is_crowded(uint32 rank, bool is_first, int goal);
  void stream_ties();
  void enter_crowded_cell();
  void stream_cell(Stream stream);
  void cut_chunk();

  const ScanPlan& plan_;
  const KeySpec& key_;
  BoxSource& leaves_;
  /// How many of the first sort keys are dimensions.
  int dimensions_ = 0;

  KeySet keys_;
  /// Room for the boxes of one round.
  UnionCursor::Entry* round_boxes_ = nullptr;
  /// One for each sort key up to depth_. Those before it stay at a crowded cell.
  Sweep* sweeps_;
  int depth_ = 0;

  Candidates candidates_;
  Stream stream_ = Stream::kNone;
  /// How many entries a round is to keep, and a chunk to have, at least.
  int round_goal_ = 0;
  int chunk_goal_ = 0;
  /// How many entries the round has met at the sweep's position.
  int64 in_first_cell_ = 0;
  /// How many leaves the last round read.
  int64 last_leaves_ = 0;
  /// The part of the candidates that is left of the chunk.
  int position_ = 0;
  int chunk_end_ = 0;
};

}  // namespace zrefine
