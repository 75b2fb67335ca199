#include "btree/leaf_map.h"

extern "C" {
#include "utils/memutils.h"
}

namespace zrefine {
namespace {

int child_for(const int64* separators, int size, int64 key) {
  int child = 0;
  for (int left = size; left > 1; left -= left / 2) {
    child += separators[child + left / 2] <= key ? left / 2 : 0;
  }
  return child;
}

}  // namespace

LeafMap::LeafMap(Relation index, int key_column, int max_pages)
    : memory_(key_column == 0 ? CurrentMemoryContext
                              : AllocSetContextCreateInternal(CurrentMemoryContext, "ZScan map",
                                                              ALLOCSET_DEFAULT_SIZES)),
      page_(index, key_column),
      max_pages_(max_pages) {}

void LeafMap::set_prefix(int column, Oid function, Datum value) {
  MemoryContextReset(memory_);
  root_ = nullptr;
  pages_ = 0;
  page_.set_prefix(column, function, value);
}

bool LeafMap::spans_more(int64 first, int64 last, int leaves) {
  if (root_ == nullptr) {
    if (!page_.read_root()) return false;
    root_ = copy_page();
  }
  return count(*root_, first, last, leaves + 1) > leaves;
}

LeafMap::Inner* LeafMap::copy_page() {
  MemoryContext caller = MemoryContextSwitchTo(memory_);
  ++pages_;
  const int size = page_.level() > 0 ? page_.size() : 1;
  auto* copy = make<Inner>(Inner{page_.level(), size, allocate<int64>(size), nullptr, nullptr});
  for (int item = 1; item < size; ++item) copy->separators[item] = page_.key(item);
  if (copy->level > 1) {
    copy->blocks = allocate<BlockNumber>(size);
    copy->children = allocate<Inner*>(size);
    for (int item = 0; item < size; ++item) {
      copy->blocks[item] = page_.child(item);
      copy->children[item] = nullptr;
    }
  }
  MemoryContextSwitchTo(caller);
  return copy;
}

int LeafMap::count(Inner& page, int64 first, int64 last, int enough) {
  const int from = child_for(page.separators, page.size, first);
  const int to = child_for(page.separators, page.size, last);
  if (page.children == nullptr) return to - from + 1;
  // A whole inner page lies between.
  if (to - from > 1) return enough;
  int leaves = 0;
  for (int item = from; item <= to && leaves < enough; ++item) {
    Inner*& child = page.children[item];
    if (child == nullptr && pages_ < max_pages_ && page_.read(page.blocks[item], page.level - 1)) {
      child = copy_page();
    }
    leaves += child != nullptr ? count(*child, first, last, enough) : 1;
  }
  return leaves;
}

}  // namespace zrefine
