#include "executor/index_rows.h"

#include "core/codec.h"
#include "pg/tid.h"

extern "C" {
#include "access/itup.h"
#include "access/tableam.h"
#include "access/visibilitymap.h"
#include "miscadmin.h"
#include "storage/predicate.h"
#include "utils/rel.h"
}

namespace zrefine {
namespace {

// The server keeps the map's layout to itself, but pg_upgrade obliges every version to keep it.
constexpr BlockNumber kBlocksPerMapPage =
    (BLCKSZ - MAXALIGN(SizeOfPageHeaderData)) * BITS_PER_BYTE / BITS_PER_HEAPBLOCK;

}  // namespace

IndexRows::IndexRows(const ScanPlan& plan, const KeySpec* key, Relation table, Relation index,
                     Snapshot snapshot, ScanCounters& counters)
    : plan_(plan),
      table_(table),
      index_(index),
      snapshot_(snapshot),
      counters_(counters),
      shape_(key != nullptr ? *key->shape : Shape::of(1)) {
  for (const ColumnSource& column : plan.columns) {
    needs_tuples_ |= column.kind == ColumnSource::kIndexColumn;
    if (column.kind != ColumnSource::kDimension || key == nullptr) continue;
    decodes_ = !is_lossy(key->kind);
    if (!decodes_) cell_values_.push_back(CellValues(*key, column.number));
  }
}

inline bool IndexRows::all_visible(BlockNumber block) {
  constexpr BlockNumber kBlocksPerByte = BITS_PER_BYTE / BITS_PER_HEAPBLOCK;
  const BlockNumber number = block / kBlocksPerMapPage;
  MapPage& page = map_pages_[number % map_pages_.size()];
  if (page.number == number) {
    const uint8 flags = page.flags[block % kBlocksPerMapPage / kBlocksPerByte];
    return (flags >> block % kBlocksPerByte * BITS_PER_HEAPBLOCK & VISIBILITYMAP_ALL_VISIBLE) != 0;
  }
  const bool visible = VM_ALL_VISIBLE(table_, block, &page.buffer);
  // The map may end before the block.
  page.number = BufferIsValid(page.buffer) ? number : InvalidBlockNumber;
  if (BufferIsValid(page.buffer)) {
    page.flags = reinterpret_cast<uint8*>(PageGetContents(BufferGetPage(page.buffer)));
  }
  return visible;
}

/// Writes one value for each of cell_values_. False if the key does not show them all.
inline bool IndexRows::find_values(int64 key, NullableDatum* out) {
  for (CellValues& values : cell_values_) {
    const NullableDatum* value = values.in(shape_.from_sql_unchecked(key));
    if (value == nullptr) return false;
    *out++ = *value;
  }
  return true;
}

/// The map may have to be read from disk, so the leaf is only pinned meanwhile.
void IndexRows::take(LeafEntries& entries, LeafCursor& leaf, int waiting, bool only_sure) {
  Assert(empty() && entries.count > 0 && !entries.null_keys);
  if (needs_tuples_) copy_tuples(entries);
  leaf.unlock();
  if (snapshot_->takenDuringRecovery) {
    take_on_standby(entries, leaf, waiting, only_sure);
  } else {
    take_visible(entries, waiting, only_sure);
  }
  leaf.release();
}

/// Replay waits only for pins on the leaves that VACUUM changed. So it could get past ours, if that
/// has just been split.
pg_noinline void IndexRows::take_on_standby(LeafEntries& entries, const LeafCursor& leaf,
                                            int waiting, bool only_sure) {
  LeafEntries all;
  all.end_at(std::copy(entries.begin(), entries.end(), all.items.data()));
  take_visible(entries, waiting, only_sure);
  if (!leaf.has_changed(entries.leaf)) return;
  rows_.truncate(0);
  entries.end_at(std::copy(all.begin(), all.end(), entries.items.data()));
}

void IndexRows::take_visible(LeafEntries& entries, int waiting, bool only_sure) {
  position_ = 0;
  rows_.truncate(0);
  tids_before_.truncate(0);
  IndexEntry* rows = rows_.extend(entries.count, LeafEntries::kMax);
  int* tids_before = tids_before_.extend(entries.count, LeafEntries::kMax);
  const int width = cell_values_.size();
  values_.truncate(0);
  NullableDatum* values = values_.extend(entries.count * width, LeafEntries::kMax * width);
  int taken = 0;
  int left = 0;
  for (const IndexEntry& entry : entries) {
    if ((entry.is_sure || !only_sure) && all_visible(ItemPointerGetBlockNumber(&entry.tid)) &&
        (width == 0 || find_values(entry.key, values + taken * width))) {
      tids_before[taken] = waiting + left;
      rows[taken++] = entry;
    } else {
      entries.items[left++] = entry;
    }
  }
  entries.count = left;
  rows_.truncate(taken);
}

void IndexRows::copy_tuples(const LeafEntries& entries) {
  const char* page = entries.page;
  // Finding the ends of many tuples takes longer than copying the page.
  constexpr int kFew = 32;
  int start = 0;
  int end = BLCKSZ;
  if (entries.count <= kFew) {
    const auto [first, last] = std::minmax_element(
        entries.begin(), entries.end(),
        [](const IndexEntry& a, const IndexEntry& b) { return a.position < b.position; });
    const auto* tuple = reinterpret_cast<const IndexTupleData*>(page + last->position);
    start = first->position;
    end = last->position + static_cast<int>(IndexTupleSize(tuple));
  }
  tuples_start_ = start;
  tuples_.truncate(0);
  memcpy(tuples_.extend(end - start, BLCKSZ), page + start, end - start);
}

/// No tuple is read, so a writer's conflict with us can only be found on the page. One that comes
/// after the lock finds it. One that came before has cleared the page's flag, and then a look at
/// the row finds the writer. Our snapshot sees that row, so its TID has not been reused.
void IndexRows::lock_next() {
  ItemPointerData tid = rows_[position_].tid;
  const BlockNumber block = ItemPointerGetBlockNumber(&tid);
  if (all_visible(block)) {
    PredicateLockPage(table_, block, snapshot_);
    if (all_visible(block)) return;
  }
  ++counters_.heap_fetches;
  table_index_fetch_tuple_check(table_, &tid, snapshot_, nullptr);
}

bool IndexRows::next(TupleTableSlot* slot) {
  Assert(!empty());
  int next_value = position_ * cell_values_.size();
  const IndexEntry& row = rows_[position_++];
  ExecClearTuple(slot);
  memset(slot->tts_isnull, true, slot->tts_tupleDescriptor->natts);
  Cell cell;
  if (decodes_) cell = decode(shape_, shape_.from_sql_unchecked(row.key));
  for (const ColumnSource& column : plan_.columns) {
    Datum& value = slot->tts_values[column.attribute - 1];
    bool& is_null = slot->tts_isnull[column.attribute - 1];
    is_null = false;
    if (column.kind == ColumnSource::kKey) {
      value = Int64GetDatum(row.key);
    } else if (column.kind == ColumnSource::kDimension && decodes_) {
      // A sign-extended Datum is right for every width of integer.
      value = Int64GetDatum(shape_.unbias(cell[column.number]));
    } else if (column.kind == ColumnSource::kDimension) {
      value = values_[next_value].value;
      is_null = values_[next_value++].isnull;
    } else {
      value = index_getattr(reinterpret_cast<IndexTuple>(&tuples_[row.position - tuples_start_]),
                            column.number + 1, RelationGetDescr(index_), &is_null);
    }
  }
  ExecStoreVirtualTuple(slot);
  // For WHERE CURRENT OF, with the help of current_of.h.
  slot->tts_tid = row.tid;
  slot->tts_tableOid = RelationGetRelid(table_);
  return row.is_sure;
}

void IndexRows::reset() {
  position_ = 0;
  rows_.shrink();
  tids_before_.shrink();
  values_.shrink();
  tuples_.shrink();
  for (MapPage& page : map_pages_) {
    if (BufferIsValid(page.buffer)) ReleaseBuffer(std::exchange(page, {}).buffer);
  }
}

}  // namespace zrefine
