#include "executor/heap_sweep.h"

#include "btree/dead_entries.h"
#include "executor/memory_limits.h"

extern "C" {
#include "access/xact.h"
#include "access/xlog.h"
#include "storage/bufmgr.h"
}

namespace zrefine {

void HeapSweep::start_shared(SharedSweep& shared) {
  Assert(phase_ == Phase::kClosed && may_lose_);
  shared_ = &shared;
  pace_ = {};
  is_late_ = !shared.join();
  phase_ = Phase::kGathering;
}

void HeapSweep::note_returned(const Tid* tids, int count) {
  Assert(!needs_all());
  may_lose_ &= returned_.size() + count <= max_returned();
  if (!may_lose_) return returned_.release();
  std::transform(tids, tids + count, returned_.extend(count, max_returned()), bare);
}

bool HeapSweep::open(const Tid* tids, int count, bool accepts_loss) {
  Assert(phase_ == Phase::kClosed);
  const auto layout = TidMap::Layout::fit(RelationGetNumberOfBlocks(table_), max_map_bytes());
  const bool is_exact =
      std::all_of(tids, tids + count, [&](Tid tid) { return layout.tells_apart(offset_of(tid)); });
  if (!is_exact && !(accepts_loss && may_lose_)) return false;
  // The few offsets that an exact map may yet fail to tell apart can go in batches.
  if (is_exact) forbid_loss();
  words_ = MemoryContextAllocExtended(memory_, layout.bytes(), MCXT_ALLOC_HUGE | MCXT_ALLOC_ZERO);
  map_ = TidMap(layout, words_);
  start_lsn_ = RecoveryInProgress() ? InvalidXLogRecPtr : GetXLogInsertRecPtr();
  std::for_each(tids, tids + count, [&](Tid tid) { add(tid); });
  phase_ = Phase::kGathering;
  return true;
}

void HeapSweep::take(LeafEntries& entries) {
  Assert(is_open());
  // What a latecomer finds was put in the index after the others had looked, and is invisible.
  if (is_late_) entries.count = 0;
  if (entries.count == 0) return;
  if (!map_.exists()) map_ = shared_->add_map(estate_->es_query_dsa);
  int left = 0;
  // The compiler must take each store into the words to change map_, but not a copy of it.
  TidMap map = map_;
  const bool may_lose = may_lose_;
  for (const IndexEntry& entry : entries) {
    if (may_lose || map.layout().tells_apart(entry.tid.ip_posid)) {
      map.add(entry.flagged_tid());
    } else {
      entries.items[left++] = entry;
    }
  }
  map_ = map;
  gathered_ += std::exchange(entries.count, left) - left;
}

void HeapSweep::close() {
  Assert(is_open());
  if (shared_ != nullptr && !is_late_) shared_->finish_gathering(map_);
  std::sort(returned_.begin(), returned_.end());
  phase_ = Phase::kRunning;
}

std::optional<UpcomingPages> HeapSweep::next_stretch() {
  std::optional<SharedSweep::Stretch> stretch;
  if (shared_ != nullptr) {
    const int64 visited = counters_.exact_pages + counters_.lossy_pages;
    stretch = shared_->claim(estate_->es_query_dsa, pace_.pages_to_leave(visited));
    if (stretch) pace_.note_claim(stretch->to - stretch->from);
  } else if (stretch_end_ < map_.layout().pages) {
    stretch = {map_, 0, map_.layout().pages};
  }
  if (!stretch) {
    phase_ = Phase::kEnded;
    return std::nullopt;
  }
  map_ = stretch->map;
  read_from_ = read_to_ = stretch->from;
  stretch_end_ = stretch->to;
  return UpcomingPages(map_, read_from_, stretch_end_);
}

const ScratchArray<Tid>& HeapSweep::read(int dead) {
  // Long enough for the prefetcher to get up to speed, and short enough to stay in the CPU's cache.
  constexpr int kRoom = 1024 + MaxHeapTuplesPerPage;
  if (keeps_dead() && dead_ + dead > 0) {
    map_.clear_pages(dead_ > 0 ? read_from_ : 0, read_to_);
    std::for_each(tids_.begin(), tids_.begin() + dead, [&](Tid tid) { map_.add(tid); });
    dead_ += dead;
  }
  tids_.truncate(0);
  Tid* const first = tids_.extend(kRoom, kRoom);
  Tid* end = first;
  read_from_ = read_to_;
  while (end - first + MaxHeapTuplesPerPage <= kRoom &&
         (read_to_ = map_.next_page(read_to_, stretch_end_)) < stretch_end_) {
    end = drop_returned(end, map_.read_page(read_to_++, end));
    ++(map_.is_lossy() ? counters_.lossy_pages : counters_.exact_pages);
  }
  tids_.truncate(static_cast<int>(end - first));
  return tids_;
}

/// Of one page's TIDs.
Tid* HeapSweep::drop_returned(Tid* tids, Tid* end) const {
  if (!map_.is_lossy() || tids == end) return end;
  const BlockNumber block = block_of(*tids);
  const Tid* from = std::lower_bound(returned_.begin(), returned_.end(), make_tid(block, 0));
  const Tid* to = std::find_if(from, static_cast<const Tid*>(returned_.end()),
                               [=](Tid tid) { return block_of(tid) != block; });
  if (from == to) return end;
  return std::remove_if(tids, end,
                        [=](Tid tid) { return std::binary_search(from, to, bare(tid)); });
}

bool HeapSweep::has_many_dead() const {
  // An entry takes about a quarter of the time of a row, and later scans gain too.
  constexpr int kShare = 32;
  return phase_ == Phase::kEnded && dead_ > gathered_ / kShare &&
         !TransactionStartedDuringRecovery();
}

void HeapSweep::flag_dead(const LeafEntries& entries) const {
  std::array<Tid, LeafEntries::kMax> dead;
  int count = 0;
  for (const IndexEntry& entry : entries) {
    const Tid tid = pack_tid(entry.tid);
    if (map_.layout().tells_apart(offset_of(tid)) && map_.holds(tid)) dead[count++] = tid;
  }
  if (count == 0) return;
  std::sort(dead.begin(), dead.begin() + count);
  // A leaf that has not changed since before the sweep had these entries when their rows were found
  // dead. Of any other, nothing is known.
  const XLogRecPtr lsn = entries.leaf.lsn <= start_lsn_ ? entries.leaf.lsn : InvalidXLogRecPtr;
  flag_dead_entries(index_, table_, {entries.leaf.block, lsn}, dead.data(), count);
}

void HeapSweep::stop() {
  returned_.shrink();
  may_lose_ = true;
  if (std::exchange(phase_, Phase::kClosed) == Phase::kClosed) return;
  if (words_ != nullptr) pfree(std::exchange(words_, nullptr));
  tids_.shrink();
  shared_ = nullptr;
  is_late_ = false;
  map_ = {};
  gathered_ = dead_ = 0;
  stretch_end_ = 0;
}

}  // namespace zrefine
