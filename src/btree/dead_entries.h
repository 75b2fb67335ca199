// Flags the index entries of dead rows, so that scans skip them and inserts take their space.
//
// A flag on a live row's entry would lose that row for good. The danger is that VACUUM frees a TID
// after we found its row dead, and that a new row then gets the TID and an entry on the same leaf.
// Either of two things rules that out:
//
// - The leaf's LSN is what it was when we read the entry. Then VACUUM has not removed that.
// - The leaf stays pinned from before we see the entry, over a second look at the heap, until the
//   flag is set. VACUUM frees no TID until it has had the only pin on each leaf.
//
// nbtree's scans keep that pin from the start where the index has no LSNs, and elsewhere give up on
// a leaf that has changed. A batch spans too many leaves to keep them pinned.
//
// A flag is a hint: it is set under a share lock, and not logged. Entries that a split has moved
// away are left for the next scan.
#pragma once

#include "btree/leaf_entries.h"
#include "pg/tid.h"

namespace zrefine {

/// `dead` are ascending TIDs without tags. They were read from `leaf`, and afterwards their rows
/// were found dead to every snapshot. The snapshot of that scan must still be registered, and must
/// not date from recovery. Reorders `dead`.
void flag_dead_entries(Relation index, Relation table, const LeafVersion& leaf, Tid* dead,
                       int count);

}  // namespace zrefine
