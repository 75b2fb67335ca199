// Points in RocksDB, and box queries on them.
#pragma once

#include <rocksdb/db.h>

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "core/box.h"

namespace zrocks {

struct Entry {
  zrefine::Point point;
  uint64_t id;
};

enum class Method {
  /// Every entry between the box's first and last key.
  kUnrefined,
  /// The ranges of the box widened to `Search::ranges`, as in the paper.
  kWidened,
  /// The best cover with `Search::ranges` ranges.
  kCover,
  /// No list of ranges: from an entry outside the box, seek to the next key inside.
  kJumpIn,
};

struct Search {
  Method method = Method::kJumpIn;
  uint32_t ranges = 500;
  int threads = 1;
  /// Null for a snapshot of the query's own. All threads read the same one.
  const rocksdb::Snapshot* snapshot = nullptr;
};

/// Any number of threads may use one store at a time.
class PointStore {
 public:
  static constexpr int kMaxThreads = 256;

  /// Creates the store if there is none. Refuses one of another number of dimensions.
  static rocksdb::Status open(const std::string& path, int dims, rocksdb::Options options,
                              std::unique_ptr<PointStore>* store);

  /// Each is atomic, and refuses a coordinate that does not fit the key.
  rocksdb::Status put(const std::vector<Entry>& entries);
  rocksdb::Status erase(const std::vector<Entry>& entries);

  /// The ids of the entries within `bounds`, in the order of the curve. None after an error.
  rocksdb::Status find(const zrefine::Bounds& bounds, const Search& search,
                       std::vector<uint64_t>* ids) const;

  rocksdb::DB& db() const { return *db_; }

 private:
  PointStore(rocksdb::DB* db, int dims) : db_(db), shape_(zrefine::Shape::of(dims)) {}
  rocksdb::Status write(const std::vector<Entry>& entries, bool present);

  std::unique_ptr<rocksdb::DB> db_;
  const zrefine::Shape& shape_;
};

}  // namespace zrocks
