// Tells over how many leaves an interval of keys is spread, from copies of the inner pages.
//
// The copies may be out of date, so the answers guide a search and never decide what it finds.
#pragma once

#include "btree/page_copy.h"

namespace zrefine {

class LeafMap {
 public:
  /// It copies at most `max_pages`, each into 4 kB or so.
  LeafMap(Relation index, int key_column, int max_pages);

  /// As PageCopy's. Forgets the copies.
  void set_prefix(int column, Oid function, Datum value);

  /// Whether the keys lie in more than `leaves` leaves. False if it cannot tell.
  bool spans_more(int64 first, int64 last, int leaves);

 private:
  struct Inner {
    int level;
    int size;
    /// No key below a child is smaller than its separator.
    int64* separators;
    /// Only above level 1. A child is null until it is needed.
    BlockNumber* blocks;
    Inner** children;
  };

  Inner* copy_page();
  int count(Inner& page, int64 first, int64 last, int enough);

  MemoryContext memory_;
  PageCopy page_;
  int max_pages_;
  int pages_ = 0;
  Inner* root_ = nullptr;
};

}  // namespace zrefine
