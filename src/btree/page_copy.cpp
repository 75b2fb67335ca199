#include "btree/page_copy.h"

#include "pg/versions.h"

extern "C" {
#include "utils/rel.h"
}

namespace zrefine {

PageCopy::PageCopy(Relation index, int key_column) : index_(index), key_column_(key_column) {
  if (key_column == 0) return;
  prefix_ = _bt_mkscankey(index, nullptr);
  _bt_metaversion(index, &prefix_->heapkeyspace, &prefix_->allequalimage);
  prefix_->keysz = key_column;
}

void PageCopy::set_prefix(int column, Oid function, Datum value) {
  Assert(column < key_column_);
  ScanKeyData& key = prefix_->scankeys[column];
  key.sk_flags &= ~SK_ISNULL;
  key.sk_argument = value;
  fmgr_info(function, &key.sk_func);
}

bool PageCopy::read_root() {
  const Buffer root = read_btree_root(index_);
  if (!BufferIsValid(root)) return false;
  copy_and_release(root);
  return true;
}

bool PageCopy::read(BlockNumber block, int level) {
  if (block != block_) copy_and_release(_bt_getbuf(index_, block, BT_READ));
  return !P_IGNORE(links()) && this->level() == level;
}

void PageCopy::copy_and_release(Buffer buffer) {
  memcpy(copy_.data, BufferGetPage(buffer), BLCKSZ);
  block_ = BufferGetBlockNumber(buffer);
  _bt_relbuf(index_, buffer);
}

BlockNumber PageCopy::child(int item) const {
  Assert(level() > 0);
  return BTreeTupleGetDownLink(tuple_at(P_FIRSTDATAKEY(links()) + item));
}

int PageCopy::rows(int item) const {
  Assert(level() == 0);
  const OffsetNumber offset = P_FIRSTDATAKEY(links()) + item;
  if (ItemIdIsDead(PageGetItemId(page(), offset))) return 0;
  IndexTuple tuple = tuple_at(offset);
  return BTreeTupleIsPosting(tuple) ? BTreeTupleGetNPosting(tuple) : 1;
}

IndexTuple PageCopy::tuple_at(OffsetNumber offset) const {
  return reinterpret_cast<IndexTuple>(PageGetItem(page(), PageGetItemId(page(), offset)));
}

[[gnu::flatten]] int64 PageCopy::key_at(OffsetNumber offset) const {
  Assert(level() == 0 || offset != P_FIRSTDATAKEY(links()));
  IndexTuple tuple = tuple_at(offset);
  if (key_column_ == 0 && !IndexTupleHasNulls(tuple)) return *reinterpret_cast<int64*>(tuple + 1);
  const int order = prefix_ != nullptr ? _bt_compare(index_, prefix_, page(), offset) : 0;
  if (order != 0) return order > 0 ? PG_INT64_MIN : PG_INT64_MAX;
  // A separator leaves out the columns that it does not need, and they count as least.
  if (BTreeTupleGetNAtts(tuple, index_) <= key_column_) return PG_INT64_MIN;
  bool is_null = false;
  const Datum key = index_getattr(tuple, key_column_ + 1, RelationGetDescr(index_), &is_null);
  return is_null ? PG_INT64_MAX : DatumGetInt64(key);
}

}  // namespace zrefine
