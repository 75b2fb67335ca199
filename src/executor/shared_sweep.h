// Gives each process of a parallel scan heap pages of its own.
//
// First each puts the TIDs of the keys that it claims in a map of its own, in shared memory. When
// all are done, they claim stretches of pages, and unite the maps there. So no page is read twice,
// and a lossy map cannot repeat another process's row.
//
// A process waits only for others that are gathering. Those return no row, so none of them can be
// waiting for it.
#pragma once

#include "executor/key_claims.h"
#include "executor/tid_map.h"

extern "C" {
#include "storage/barrier.h"
#include "utils/dsa.h"
}

namespace zrefine {

/// Lies in shared memory.
class SharedSweep {
 public:
  /// Some pages, and a map that has all their TIDs.
  struct Stretch {
    TidMap map;
    BlockNumber from;
    BlockNumber to;
  };

  explicit SharedSweep(const TidMap::Layout& layout);

  /// Must come before the process claims any key. False if it is too late to gather.
  bool join();
  /// An empty map for one that has joined in time.
  TidMap add_map(dsa_area* area);
  /// Waits until all have gathered. `map` need not exist.
  void finish_gathering(const TidMap& map);
  /// The next pages that nobody has. Absent at the end, after which the process has left. For a
  /// worker the end comes `to_leave` pages early, if the leader has joined and so will read those.
  std::optional<Stretch> claim(dsa_area* area, BlockNumber to_leave);

  /// Starts afresh, while no worker is running.
  void restart(dsa_area* area);

 private:
  struct State {
    /// A list. Each map's words follow the pointer to the next.
    dsa_pointer maps = InvalidDsaPointer;
    OffsetNumber last_offset = 0;
    BlockNumber unclaimed = 0;
    bool has_leader = false;
  };

  void free_maps(dsa_area* area);

  TidMap::Layout layout_;
  Barrier gathered_{};
  Locked<State> state_;
};

}  // namespace zrefine
