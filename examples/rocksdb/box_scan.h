// Reading one box from RocksDB, on one thread or several.
#pragma once

#include "point_store.h"

namespace zrocks {

/// Appends the ids in `box` to `ids`, or nothing if it fails. Requires a snapshot in `search`.
rocksdb::Status scan_box(rocksdb::DB& db, const zrefine::Box& box, const Search& search,
                         std::vector<uint64_t>* ids);

}  // namespace zrocks
