#include "executor/ordered_source.h"

namespace zrefine {
namespace {

// A further round reads many of the same leaves again, while further entries cost next to nothing.
constexpr int kLeastRound = 48;
constexpr int kRoundGrowth = 8;
// A chunk's rows are all fetched before the first is returned.
constexpr int kLargestChunk = 1024;
// Finding out whether a cell has one value takes as long as fetching so many rows.
constexpr int kFewTies = 8;
// Fetching so many takes about as long as a pass of their own over the leaves.
constexpr int kManyTies = 1024;
// A slab of twice the thickness that has many more leaves than this has come to the end of a gap.
constexpr int kFewLeaves = 8;
constexpr int kLeafGrowth = 4;

}  // namespace

OrderedSource::OrderedSource(const ScanPlan& plan, const KeySpec& key, BoxSource& leaves)
    : plan_(plan), key_(key), leaves_(leaves), sweeps_(allocate<Sweep>(plan.order.size())) {
  while (dimensions_ < plan.order.size() && plan.order[dimensions_].dim >= 0) ++dimensions_;
  Assert(dimensions_ > 0);
}

void OrderedSource::start(const KeySet& keys) {
  keys_ = keys;
  round_boxes_ = allocate<UnionCursor::Entry>(keys.box_count());
  rewind();
}

void OrderedSource::rewind() {
  candidates_.clear();
  position_ = chunk_end_ = 0;
  stream_ = Stream::kNone;
  const int wanted = std::clamp(plan_.settings.rows_wanted, 1, Candidates::limit() / 8);
  chunk_goal_ = std::min(wanted, kLargestChunk);
  round_goal_ = std::max(2 * wanted, kLeastRound);
  last_leaves_ = 0;
  depth_ = -1;
  if (keys_.box_count() > 0) enter_sweep(0);
}

void OrderedSource::enter_sweep(int depth) {
  const SortKey& order = plan_.order[depth];
  const bool has_null = key_.ruler(order.dim).null_coordinate().has_value();
  depth_ = depth;
  sweep() = Sweep(keys_.hull(), order.dim, order.descending,
                  has_null && order.nulls_first != order.descending, order.slab_bits);
}

bool OrderedSource::has_one_value(uint32 rank) {
  return key_.ruler(sweep().dim()).has_one_value(sweep().coordinate_of(rank));
}

Box OrderedSource::window(Ranks ranks) {
  Bounds bounds;
  for (int depth = 0; depth <= depth_; ++depth) {
    const Sweep& one = sweeps_[depth];
    bounds[one.dim()] =
        one.coordinates_of(depth == depth_ ? ranks : Ranks{one.position(), one.position()});
  }
  return *Box::clip(*key_.shape, bounds);
}

void OrderedSource::aim_at(Ranks ranks) {
  leaves_.restart(keys_.within(window(ranks), round_boxes_), false);
}

bool OrderedSource::next_chunk() {
  if (stream_ == Stream::kWhole) stream_ = Stream::kNone;
  while (position_ == candidates_.size()) {
    candidates_.clear();
    position_ = chunk_end_ = 0;
    if (stream_ == Stream::kTies && gather_leaf()) continue;
    stream_ = Stream::kNone;
    if (!advance()) return false;
    if (stream_ == Stream::kWhole) return true;
  }
  cut_chunk();
  return true;
}

bool OrderedSource::read(LeafEntries& entries) {
  if (stream_ == Stream::kWhole) {
    if (!leaves_.read(entries)) return false;
    leaves_.release();
    return true;
  }
  if (position_ == chunk_end_) return false;
  position_ = candidates_.take(position_, chunk_end_, entries);
  return true;
}

/// Fills the candidates, starts a stream or just gets further. False at the end of the pass.
bool OrderedSource::advance() {
  while (depth_ >= 0 && sweep().is_done()) {
    if (--depth_ >= 0) sweep().pass(sweep().position(), sweep().position());
  }
  if (depth_ < 0) return false;
  if (round_goal_ <= Candidates::limit()) {
    run_round();
  } else {
    candidates_.shrink();
    const Ranks bulk = sweep().next_bulk();
    aim_at(bulk);
    sweep().pass(bulk.last, bulk.first);
    stream_ = Stream::kWhole;
  }
  return true;
}

void OrderedSource::run_round() {
  const int goal = std::min(round_goal_, Candidates::limit() / 4);
  Ranks ranks = sweep().next_slab();
  aim_at(ranks);
  in_first_cell_ = 0;
  bool may_tie = is_last_key();
  int64 leaves = 0;
  for (int enough = 2 * goal; gather_leaf();) {
    if (may_tie && in_first_cell_ >= goal / 2) {
      if (has_one_value(ranks.first)) return stream_ties();
      may_tie = false;
    }
    const bool is_long = ++leaves == kFewLeaves + kLeafGrowth * last_leaves_;
    if (is_long && sweep().is_descending() && sweep().thin_out()) return candidates_.clear();
    if (candidates_.size() < enough) continue;
    const uint32 rank = candidates_.rank_at(goal - 1);
    candidates_.keep_before(int64{rank} + 1);
    ranks.last = rank;
    if (is_crowded(rank, rank == ranks.first, goal)) {
      candidates_.keep_before(ranks.last--);
      if (ranks.last < ranks.first) return enter_crowded_cell();
    }
    leaves_.narrow(window(ranks));
    enough = 2 * std::max(candidates_.size(), goal);
  }
  last_leaves_ = leaves;
  if (candidates_.size() >= goal) round_goal_ = kRoundGrowth * goal;
  candidates_.sort();
  sweep().pass(ranks.last, candidates_.size() > 0 ? candidates_.rank(0) : ranks.last + 1);
}

/// Whether the cell with which the candidates end had better get a pass of its own.
bool OrderedSource::is_crowded(uint32 rank, bool is_first, int goal) {
  if (candidates_.size() > Candidates::limit() / 2) return true;
  const bool can_be_split = depth_ + 1 < dimensions_ || is_last_key();
  return can_be_split && (is_first || candidates_.size() > goal + kManyTies) && has_one_value(rank);
}

/// No row sorts before those of the round's first cell, so the pass goes on for them alone, and
/// only as far as the caller asks.
void OrderedSource::stream_ties() {
  const int64 rank = sweep().position();
  candidates_.keep_before(rank + 1);
  candidates_.sort();
  leaves_.narrow(window({rank, rank}));
  stream_cell(Stream::kTies);
}

void OrderedSource::enter_crowded_cell() {
  const int64 rank = sweep().position();
  if (depth_ + 1 < dimensions_ && has_one_value(rank)) return enter_sweep(depth_ + 1);
  aim_at({rank, rank});
  stream_cell(Stream::kWhole);
}

void OrderedSource::stream_cell(Stream stream) {
  stream_ = stream;
  sweep().pass(sweep().position(), sweep().position());
  // The next round comes only once the caller has taken this cell, which has much of a round's
  // worth.
  round_goal_ *= kRoundGrowth;
}

bool OrderedSource::gather_leaf() {
  LeafEntries entries;
  if (!leaves_.read(entries)) return false;
  leaves_.release();
  const Sweep along = sweep();
  candidates_.add(entries, [&](int64 key) {
    const uint32 rank = along.rank_of(key_.shape->from_sql_unchecked(key));
    in_first_cell_ += rank == along.position() ? 1 : 0;
    return rank;
  });
  return true;
}

void OrderedSource::cut_chunk() {
  chunk_end_ = std::min(position_ + chunk_goal_, candidates_.size());
  chunk_goal_ = std::min(2 * chunk_goal_, kLargestChunk);
  if (stream_ == Stream::kTies) return;
  const uint32 rank = candidates_.rank(chunk_end_ - 1);
  int cell_end = chunk_end_;
  while (cell_end < candidates_.size() && candidates_.rank(cell_end) == rank) ++cell_end;
  const bool cuts_cell = cell_end - chunk_end_ > kFewTies && is_last_key() && has_one_value(rank);
  if (!cuts_cell) chunk_end_ = cell_end;
}

}  // namespace zrefine
