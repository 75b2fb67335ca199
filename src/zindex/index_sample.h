// A sample of the keys in an index, or in those of its partitions or chunks, that never waits.
#pragma once

#include "btree/key_sample.h"
#include "pg/vector.h"
#include "zindex/stored_key.h"

extern "C" {
#include "utils/relcache.h"
}

namespace zrefine {

/// Opens an index and its table for reading, unless that means a wait or they are gone.
class BriefLock {
 public:
  explicit BriefLock(Oid index);

  bool is_held() const { return index_ != nullptr; }
  Relation table() const { return table_; }
  Relation index() const { return index_; }
  /// Requires is_held().
  void release() const;

 private:
  Relation table_ = nullptr;
  Relation index_ = nullptr;
};

struct IndexSample {
  Vector<int64> keys;
  /// Those of the indexes that could be read, less the two that even an empty one may have.
  double pages;
  /// Whether all of them could.
  bool is_whole;
  /// The table of the largest.
  Oid largest_table;
  /// Whether a refit has left an index beside one of them.
  bool has_replacement;
};

/// The caller has locked the index. `column` is its key's, from 0.
IndexSample sample_index(Oid index, int column, EvenIn even_in);

}  // namespace zrefine
