#include "btree/leaf_guide.h"

#include "pg/versions.h"

namespace zrefine {
namespace {

/// The greatest key that can lie to the left of a separator.
int64 last_key_before(Relation index, Page page, OffsetNumber offset, bool has_unique_entries) {
  auto* tuple = reinterpret_cast<IndexTuple>(PageGetItem(page, PageGetItemId(page, offset)));
  bool is_null = false;
  const int64 key = DatumGetInt64(index_getattr(tuple, 1, RelationGetDescr(index), &is_null));
  if (is_null) return PG_INT64_MAX;
  // A separator has only as many columns as it takes to tell its two sides apart.
  const bool parts_keys = has_unique_entries && BTreeTupleGetHeapTID(tuple) == nullptr &&
                          BTreeTupleGetNAtts(tuple, index) == 1 && key > PG_INT64_MIN;
  return parts_keys ? key - 1 : key;
}

}  // namespace

void LeafGuide::note_descent(int64 key, BlockNumber parent) {
  parent_ = parent;
  first_ = key;
  count_ = 0;
}

void LeafGuide::load_for(Relation index, int64 key) {
  if (!BlockNumberIsValid(parent_) || key < first_) return;
  // False in an index from before PostgreSQL 12.
  bool has_unique_entries = false;
  bool unused = false;
  _bt_metaversion(index, &has_unique_entries, &unused);
  if (links_ == nullptr) links_ = static_cast<Links*>(MemoryContextAlloc(memory_, sizeof(Links)));

  const Buffer buffer = _bt_getbuf(index, std::exchange(parent_, InvalidBlockNumber), BT_READ);
  Page page = BufferGetPage(buffer);
  const auto* header = BTPageGetOpaque(page);
  if (!P_IGNORE(header) && header->btpo_level == 1) {
    last_ = P_RIGHTMOST(header) ? PG_INT64_MAX
                                : last_key_before(index, page, P_HIKEY, has_unique_entries);
    const OffsetNumber end = key <= last_ ? PageGetMaxOffsetNumber(page) + 1 : 0;
    for (OffsetNumber offset = P_FIRSTDATAKEY(header); offset < end; ++offset, ++count_) {
      // The first link has no separator.
      links_->after[count_] =
          count_ == 0 ? PG_INT64_MIN : last_key_before(index, page, offset, has_unique_entries);
      links_->leaves[count_] = BTreeTupleGetDownLink(
          reinterpret_cast<IndexTuple>(PageGetItem(page, PageGetItemId(page, offset))));
    }
  }
  _bt_relbuf(index, buffer);
}

}  // namespace zrefine
