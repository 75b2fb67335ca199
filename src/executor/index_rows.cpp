#include "executor/index_rows.h"

#include "core/codec.h"

extern "C" {
#include "access/itup.h"
#include "access/visibilitymap.h"
#include "access/xact.h"
#include "storage/predicate.h"
#include "utils/rel.h"
}

namespace zrefine {
namespace {

// The server keeps this figure to itself. Were it wrong, we would only change pins more often.
constexpr BlockNumber kBlocksPerMapPage =
    (BLCKSZ - MAXALIGN(SizeOfPageHeaderData)) * BITS_PER_BYTE / BITS_PER_HEAPBLOCK;

}  // namespace

IndexRows::IndexRows(const ScanPlan& plan, Relation table, Relation index, Snapshot snapshot)
    : plan_(plan),
      table_(table),
      index_(index),
      snapshot_(snapshot),
      rows_(allocate<Match>(LeafReader::kMaxMatches)) {
  for (const ColumnSource& column : plan.columns) {
    decodes_ |= column.kind == ColumnSource::kDimension;
    if (column.kind == ColumnSource::kIndexColumn && leaf_copy_ == nullptr) {
      leaf_copy_ = allocate<char>(BLCKSZ);
    }
  }
}

void IndexRows::take(const LeafReader& leaf, HeapFetcher& heap) {
  count_ = position_ = 0;
  for (const Match& match : leaf) {
    const Tid tid = pack_tid(match.tid);
    if (all_visible(block_of(tid))) {
      rows_[count_++] = match;
    } else {
      *heap.extend(1) = tid;
    }
  }
  if (count_ > 0 && leaf_copy_ != nullptr) memcpy(leaf_copy_, leaf.page(), BLCKSZ);
}

bool IndexRows::next(TupleTableSlot* slot) {
  if (position_ == count_) return false;
  const Match& row = rows_[position_++];
  ExecClearTuple(slot);
  memset(slot->tts_isnull, true, slot->tts_tupleDescriptor->natts);
  const Shape& shape = Shape::of(std::max(plan_.settings.dims, 1));
  const Cell cell = decodes_ ? decode(shape, shape.from_sql_unchecked(row.key)) : Cell{};
  for (const ColumnSource& column : plan_.columns) {
    Datum& value = slot->tts_values[column.attribute - 1];
    bool& is_null = slot->tts_isnull[column.attribute - 1];
    is_null = false;
    if (column.kind == ColumnSource::kKey) {
      value = Int64GetDatum(row.key);
    } else if (column.kind == ColumnSource::kDimension) {
      // A sign-extended Datum is right for every width of integer.
      value = Int64GetDatum(shape.unbias(cell[column.number]));
    } else {
      value = index_getattr(reinterpret_cast<IndexTuple>(leaf_copy_ + row.position),
                            column.number + 1, RelationGetDescr(index_), &is_null);
    }
  }
  ExecStoreVirtualTuple(slot);
  // For WHERE CURRENT OF.
  slot->tts_tid = row.tid;
  slot->tts_tableOid = RelationGetRelid(table_);
  return true;
}

bool IndexRows::all_visible(BlockNumber block) {
  Buffer* map_page = &map_pages_[block / kBlocksPerMapPage % map_pages_.size()];
  if (!VM_ALL_VISIBLE(table_, block, map_page)) return false;
  if (!IsolationIsSerializable()) return true;
  // No tuple is read, so a writer's conflict with us can only be found on the page. One that comes
  // after this lock finds it, and one that came before has cleared the flag.
  PredicateLockPage(table_, block, snapshot_);
  return VM_ALL_VISIBLE(table_, block, map_page);
}

void IndexRows::reset() {
  count_ = position_ = 0;
  for (Buffer& page : map_pages_) {
    if (BufferIsValid(page)) ReleaseBuffer(std::exchange(page, InvalidBuffer));
  }
}

}  // namespace zrefine
