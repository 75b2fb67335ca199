#include "box_scan.h"

#include <algorithm>
#include <atomic>
#include <future>
#include <memory>

#include "core/count.h"
#include "core/cover.h"
#include "core/cursor.h"
#include "core/jump.h"
#include "core/widen.h"
#include "entry_key.h"

namespace zrocks {
namespace {

using rocksdb::Status;
using zrefine::Box;
using zrefine::Key;
using zrefine::Range;

// A seek costs about as much as this many steps, so a near key is better walked to.
constexpr int kStepsBeforeSeek = 8;
// Threads take slices as they finish them, which evens out skewed data.
constexpr int kSlicesPerThread = 8;

/// A forward-only iterator over the keys of the entries up to a box's last.
class Reader {
 public:
  /// The key once no entry is left.
  static constexpr Key kEnd = ~Key{0};

  Reader(rocksdb::DB& db, const Box& box, const rocksdb::Snapshot* snapshot)
      : end_(box.last() + 1), end_slice_(end_.slice()) {
    rocksdb::ReadOptions options;
    options.snapshot = snapshot;
    options.iterate_upper_bound = &end_slice_;
    iterator_.reset(db.NewIterator(options));
  }

  Key key() const { return key_; }
  uint64_t id() const { return EntryKey::id_of(entry_); }
  const Status& status() const { return status_; }

  void next() {
    iterator_->Next();
    load();
  }

  /// Moves to the first entry at or after `target`, unless it is already beyond that.
  void skip_to(Key target) {
    for (int step = 0; started_ && key_ < target && step < kStepsBeforeSeek; ++step) next();
    if (started_ && key_ >= target) return;
    started_ = true;
    iterator_->Seek(EntryKey(target).slice());
    load();
  }

 private:
  void load() {
    key_ = kEnd;
    if (!iterator_->Valid()) {
      status_ = iterator_->status();
    } else if (entry_ = iterator_->key(); entry_.size() != EntryKey::kSize) {
      status_ = Status::Corruption("not the key of a point", entry_.ToString(true));
    } else {
      key_ = EntryKey::key_of(entry_);
    }
  }

  EntryKey end_;
  rocksdb::Slice end_slice_;
  std::unique_ptr<rocksdb::Iterator> iterator_;
  bool started_ = false;
  rocksdb::Slice entry_;
  Key key_ = kEnd;
  Status status_;
};

void read_range(Reader& reader, const Box& box, Range range, bool jump,
                std::vector<uint64_t>& ids) {
  for (reader.skip_to(range.first); reader.key() <= range.last;) {
    if (box.contains(reader.key())) {
      ids.push_back(reader.id());
      reader.next();
    } else if (!jump) {
      reader.next();
    } else if (const auto inside = jump_in(box, reader.key()); inside && *inside <= range.last) {
      reader.skip_to(*inside);
    } else {
      return;
    }
  }
}

template <typename Cursor>
std::vector<Range> list(Cursor cursor) {
  std::vector<Range> ranges;
  for (; cursor.valid(); cursor.next()) ranges.push_back(cursor.range());
  return ranges;
}

std::vector<Range> ranges_for(const Box& box, const Search& search) {
  switch (search.method) {
    case Method::kWidened:
      return list(zrefine::RangeCursor(widen(box, search.ranges)));
    case Method::kCover:
      return list(zrefine::CoverCursor(box, search.ranges));
    default:
      return {{box.first(), box.last()}};
  }
}

/// Ascending keys from span.first to span.last + 1, with about equally many keys of `weight`
/// between each two.
std::vector<Key> slice_edges(const Box& weight, Range span, int slices) {
  const uint64_t share = count_keys(weight, span) / slices;
  std::vector<Key> edges = {span.first};
  for (int slice = 1; slice < slices; ++slice) {
    // Bisecting to the last key would take longer than reading a small box.
    const uint64_t wanted = share * slice;
    Key low = edges.back();
    for (Key high = span.last; low < high;) {
      const Key middle = low + (high - low) / 2;
      const uint64_t keys = count_keys(weight, {span.first, middle});
      if (keys > wanted) {
        high = middle;
      } else {
        low = middle + 1;
        if (wanted - keys <= share / 4) break;
      }
    }
    edges.push_back(low);
  }
  edges.push_back(span.last + 1);
  return edges;
}

}  // namespace

Status scan_box(rocksdb::DB& db, const Box& box, const Search& search, std::vector<uint64_t>* ids) {
  const std::vector<Range> ranges = ranges_for(box, search);
  const Range span{box.first(), box.last()};
  const Box weight = search.method == Method::kUnrefined ? Box::whole(box.shape()) : box;
  const int slices = search.threads == 1 ? 1 : search.threads * kSlicesPerThread;
  const std::vector<Key> edges = slice_edges(weight, span, slices);

  std::vector<std::vector<uint64_t>> found(slices);
  std::atomic<int> next_slice = 0;
  const auto work = [&] {
    Reader reader(db, box, search.snapshot);
    for (int slice = next_slice++; slice < slices; slice = next_slice++) {
      const Key begin = edges[slice];
      const Key end = edges[slice + 1];
      // Filled apart from `found`, whose neighbouring elements share cache lines.
      std::vector<uint64_t> own;
      for (const Range range : ranges) {
        if (begin == end || range.last < begin || range.first >= end) continue;
        read_range(reader, box, {std::max(range.first, begin), std::min(range.last, end - 1)},
                   search.method == Method::kJumpIn, own);
      }
      found[slice] = std::move(own);
    }
    return reader.status();
  };

  std::vector<std::future<Status>> others(search.threads - 1);
  for (auto& other : others) other = std::async(std::launch::async, work);
  Status status = work();
  for (auto& other : others) {
    if (Status theirs = other.get(); status.ok()) status = std::move(theirs);
  }
  if (!status.ok()) return status;
  // One thread joins the parts while the others are idle, so it should not copy any twice.
  size_t total = ids->size();
  for (const auto& part : found) total += part.size();
  ids->reserve(total);
  for (const auto& part : found) ids->insert(ids->end(), part.begin(), part.end());
  return status;
}

}  // namespace zrocks
