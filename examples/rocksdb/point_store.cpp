#include "point_store.h"

#include <rocksdb/snapshot.h>
#include <rocksdb/write_batch.h>

#include <utility>

#include "box_scan.h"
#include "core/codec.h"
#include "entry_key.h"

namespace zrocks {

using rocksdb::Status;

// A z-order key has at most 63 bits, so this comes after every entry.
constexpr const char* kDimsKey = "\xff dims";

Status PointStore::open(const std::string& path, int dims, rocksdb::Options options,
                        std::unique_ptr<PointStore>* store) {
  if (dims < 1 || dims > zrefine::kMaxDims) {
    return Status::InvalidArgument("a key has from 1 to 16 dimensions");
  }
  options.create_if_missing = true;
  rocksdb::DB* db = nullptr;
  Status status = rocksdb::DB::Open(options, path, &db);
  if (!status.ok()) return status;
  std::unique_ptr<PointStore> opened(new PointStore(db, dims));

  std::string stored;
  status = db->Get({}, kDimsKey, &stored);
  if (status.IsNotFound()) {
    status = db->Put({}, kDimsKey, std::to_string(dims));
  } else if (status.ok() && stored != std::to_string(dims)) {
    status = Status::InvalidArgument(path + " holds points of " + stored + " dimensions");
  }
  if (status.ok()) *store = std::move(opened);
  return status;
}

Status PointStore::put(const std::vector<Entry>& entries) { return write(entries, true); }
Status PointStore::erase(const std::vector<Entry>& entries) { return write(entries, false); }

Status PointStore::write(const std::vector<Entry>& entries, bool present) {
  rocksdb::WriteBatch batch;
  for (const auto& [point, id] : entries) {
    zrefine::Cell cell{};
    for (int dim = 0; dim < shape_.dims(); ++dim) {
      if (!shape_.holds(point[dim])) {
        return Status::InvalidArgument("coordinate " + std::to_string(point[dim]) +
                                       " is not between " +
                                       std::to_string(shape_.min_coordinate()) + " and " +
                                       std::to_string(shape_.max_coordinate()));
      }
      cell[dim] = shape_.bias(point[dim]);
    }
    const EntryKey key(zrefine::encode(shape_, cell), id);
    Status status = present ? batch.Put(key.slice(), {}) : batch.Delete(key.slice());
    if (!status.ok()) return status;
  }
  return db_->Write({}, &batch);
}

Status PointStore::find(const zrefine::Bounds& bounds, const Search& search,
                        std::vector<uint64_t>* ids) const {
  ids->clear();
  if (search.threads < 1 || search.threads > kMaxThreads) {
    return Status::InvalidArgument("threads must be from 1 to " + std::to_string(kMaxThreads));
  }
  if (search.ranges < 1) return Status::InvalidArgument("ranges must be at least 1");
  const auto box = zrefine::Box::clip(shape_, bounds);
  if (!box) return Status::OK();

  rocksdb::ManagedSnapshot own(db_.get());
  Search pinned = search;
  if (pinned.snapshot == nullptr) pinned.snapshot = own.snapshot();
  return scan_box(*db_, *box, pinned, ids);
}

}  // namespace zrocks
