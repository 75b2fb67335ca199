#include "planner/estimate/census.h"

namespace zrefine {
namespace {

// The sizes of the samples.
constexpr int kInnerPages = 8;
constexpr int kSeparators = 96;
constexpr int kLeaves = 12;
constexpr int kLeafKeys = 768;
// With this many separators in the set, they are a better sample than a few leaves are.
constexpr int kEnoughHits = 12;

struct Visit {
  BlockNumber block;
  /// The first key of the set that can lie there.
  int64 from;
  /// The page starts with a key that is in the set.
  bool is_hit = false;
};

/// A sample of the pages of one level that the set meets.
struct Level {
  Vector<Visit> pages;
  /// How many such pages each stands for.
  double weight = 1;
  /// How many of them start with a key that is in the set.
  int hits = 0;

  double size() const { return pages.size() * weight; }
};

/// The last child from `first` on that starts before `key`, or else `first`.
int child_holding(const PageCopy& page, int first, int64 key) {
  int end = page.size();
  if (first + 1 == end || page.key(first + 1) >= key) return first;
  while (end - first > 1) {
    const int middle = first + (end - first) / 2;
    (page.key(middle) < key ? first : end) = middle;
  }
  return first;
}

/// Of every `stride`th child, adds those that the set meets.
void add_children(const PageCopy& page, KeySet& keys, int64 from, int stride, Level& below) {
  keys.rewind();
  const int64 last = page.high_key();
  for (int child = stride / 2; child < page.size();) {
    const int64 start = child > 0 ? page.key(child) : PG_INT64_MIN;
    const auto next = keys.seek(std::max(start, from));
    if (!next || *next > last) return;
    const int holder = child_holding(page, child, *next);
    if (holder == child) {
      const bool is_hit = child > 0 && *next == start && keys.test({start + keys.bias()}, 1) != 0;
      below.pages.push_back({page.child(child), *next, is_hit});
      below.hits += is_hit;
    }
    child += std::max((holder - child + stride - 1) / stride, 1) * stride;
  }
}

/// Calls `look` for at most `most` of the level's pages, evenly spread. Returns their new weight.
template <typename Look>
double read_some(PageCopy& page, const Level& level, int number, int most, Look look) {
  const int count = std::min(level.pages.size(), most);
  if (count == 0) return level.weight;
  const double stride = static_cast<double>(level.pages.size()) / count;
  for (int i = 0; i < count; ++i) {
    const Visit& visit = level.pages[static_cast<int>((i + 0.5) * stride)];
    if (page.read(visit.block, number)) look(visit.from);
  }
  return level.weight * stride;
}

Level descend(PageCopy& page, KeySet& keys, const Level& level, int number, int stride) {
  Level below;
  below.weight = stride * read_some(page, level, number, kInnerPages, [&](int64 from) {
                   add_children(page, keys, from, stride, below);
                 });
  return below;
}

/// `parents` are of level 1. The first sample is as thin as if the set met all their children.
Level sample_leaves(PageCopy& page, KeySet& keys, const Level& parents) {
  const int stride = std::min(parents.pages.size(), kInnerPages) * 3;
  const Level leaves = descend(page, keys, parents, 1, stride);
  if (parents.pages.empty() || leaves.pages.size() >= kSeparators / 2) return leaves;
  return descend(page, keys, parents, 1, stride * leaves.pages.size() / kSeparators + 1);
}

/// The rows of a leaf that are in the set, by every `stride`th tuple.
int rows_in_set(const PageCopy& page, KeySet& keys, int64 from, int stride) {
  keys.rewind();
  const auto first = keys.seek(from);
  KeySet::Block block{};
  std::array<int, KeySet::kBlock> rows{};
  int inside = 0;
  for (int item = stride / 2; first && item < page.size();) {
    int count = 0;
    for (; item < page.size() && count < KeySet::kBlock; item += stride) {
      const int64 key = page.key(item);
      block[count] = key + keys.bias();
      rows[count] = page.rows(item);
      count += key >= *first && key <= keys.upper_bound();
    }
    const uint32 members = count > 0 ? keys.test(block, count) : 0;
    for (int i = 0; i < count; ++i) inside += (members >> i & 1) != 0 ? rows[i] : 0;
  }
  return inside * stride;
}

double count_entries(PageCopy& page, KeySet& keys, const Level& leaves) {
  const int read = std::min(leaves.pages.size(), kLeaves);
  double inside = 0;
  int stride = 1;
  const double weight = read_some(page, leaves, 0, kLeaves, [&](int64 from) {
    stride = page.size() * read / kLeafKeys + 1;
    inside += rows_in_set(page, keys, from, stride);
  });
  // A sample that finds nothing shows only that there is little.
  return std::max(inside * weight, (weight * stride - 1) / 2);
}

/// Each hit stands for a leaf's worth of entries. Equal keys pack more of them into a leaf.
double count_by_hits(PageCopy& page, const Level& leaves) {
  Level hits;
  for (const Visit& visit : leaves.pages) {
    if (visit.is_hit) hits.pages.push_back(visit);
  }
  double rows = 0;
  const double weight = read_some(page, hits, 0, kLeaves / 4, [&](int64) {
    for (int item = 0; item < page.size(); ++item) rows += page.rows(item);
  });
  return rows * weight * leaves.weight;
}

/// Whether so many separators could be in the set by chance, if it fills `filled` leaves.
bool bears_out(const Level& leaves, double filled) {
  const double likely = filled / leaves.weight;
  const double slack = 0.5 + 2 * std::sqrt(likely) + (leaves.weight > 1 ? 0.3 : 0.2) * likely;
  // Between few rows and none lies the difference between a short search and a whole table.
  if (leaves.hits == 0) return likely < 1 && likely <= leaves.pages.size();
  return std::abs(leaves.hits - likely) <= slack && likely <= 2 * leaves.pages.size();
}

}  // namespace

Census take_census(PageCopy& page, KeySet keys, std::optional<double> expected,
                   double entries_per_leaf) {
  if (!page.read_root() || page.level() == 0) return {1, std::nullopt};
  Level level;
  level.pages.push_back({page.block(), PG_INT64_MIN});
  for (int number = page.level(); number > 1; --number) {
    level = descend(page, keys, level, number, 1);
  }
  const Level leaves = sample_leaves(page, keys, level);
  if (expected && bears_out(leaves, *expected / entries_per_leaf)) {
    return {leaves.size(), std::nullopt};
  }
  return {leaves.size(), leaves.hits >= kEnoughHits ? count_by_hits(page, leaves)
                                                    : count_entries(page, keys, leaves)};
}

}  // namespace zrefine
