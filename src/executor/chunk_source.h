// The source of TIDs for an ordered scan: entries in *chunks*, where no row of one chunk sorts
// after a row of the next. It knows only cells. Each chunk's rows are then sorted by their values.
#pragma once

#include "btree/leaf_entries.h"
#include "executor/key_set.h"

namespace zrefine {

class ChunkSource {
 public:
  /// Starts a pass over `keys`, for which the leaves' source has been started. Allocates in the
  /// current memory context.
  virtual void start(const KeySet& keys) = 0;
  /// Starts the same pass again.
  virtual void rewind() = 0;

  /// Moves on to the next chunk, which may be empty. False if there is none.
  virtual bool next_chunk() = 0;
  /// Whether the chunk may be of any size.
  virtual bool is_bulky() const = 0;
  /// Fills the empty `entries` with more of the chunk, all from one leaf. False at the chunk's end.
  virtual bool read(LeafEntries& entries) = 0;
  /// Whether a row with this first sort value belongs to the chunk. If not, its entry comes with
  /// another chunk too.
  virtual bool holds(std::optional<Datum> /*value*/) const { return true; }

  /// Gives back most memory.
  virtual void stop() = 0;

 protected:
  // Not virtual: a memory context frees a source.
  ~ChunkSource() = default;
};

}  // namespace zrefine
