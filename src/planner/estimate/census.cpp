#include "planner/estimate/census.h"

namespace zrefine {
namespace {

constexpr int kMaxInnerPages = 8;
constexpr int kMaxLeaves = 16;
// With this many separators in the set, they are a better sample than a few leaves are.
constexpr int kEnoughHits = 16;

struct Visit {
  BlockNumber block;
  /// The first key of the set that can lie there.
  int64 from;
};

/// The pages of one level that the set meets, as far as they lie below the pages that were read.
struct Level {
  Vector<Visit> pages;
  /// How many such pages each stands for.
  double weight = 1;
  /// How many of them start with a key that is in the set.
  int hits = 0;
};

/// `next` is what the last seek gave, and is moved on.
bool is_member(KeySet& keys, int64 key, std::optional<int64>& next) {
  if (next && *next < key) next = keys.seek(key);
  return next == key && keys.test({key}, 1) != 0;
}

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

void add_children(const PageCopy& page, KeySet& keys, int64 from, Level& below) {
  keys.rewind();
  const int64 last = page.high_key();
  int child = 0;
  for (auto next = keys.seek(from); next && *next <= last;) {
    child = child_holding(page, child, *next);
    below.pages.push_back({page.child(child), *next});
    if (++child == page.size()) break;
    below.hits += is_member(keys, page.key(child), next);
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

struct LeafCount {
  double inside = 0;
  double all = 0;
  int leaves = 0;

  void add(const PageCopy& page, KeySet& keys, int64 from) {
    keys.rewind();
    auto next = keys.seek(from);
    for (int item = 0; item < page.size(); ++item) {
      const int rows = page.rows(item);
      all += rows;
      if (is_member(keys, page.key(item), next)) inside += rows;
    }
    ++leaves;
  }
};

/// Whether so many separators could be in the set by chance, if it has the entries expected.
bool bears_out(const Level& leaves, double expected, double entries_per_leaf) {
  const double likely = expected / entries_per_leaf / leaves.weight;
  const double slack = 1.5 + 2 * std::sqrt(likely) + (leaves.weight > 1 ? 0.4 : 0.2) * likely;
  return std::abs(leaves.hits - likely) <= slack && likely <= 2 * leaves.pages.size();
}

}  // namespace

Census take_census(PageCopy& page, KeySet keys, std::optional<double> expected,
                   double entries_per_leaf) {
  if (!page.read_root() || page.level() == 0) return {1, std::nullopt};
  Level level;
  add_children(page, keys, PG_INT64_MIN, level);
  for (int number = page.level() - 1; number > 0; --number) {
    Level below;
    below.weight = read_some(page, level, number, kMaxInnerPages,
                             [&](int64 from) { add_children(page, keys, from, below); });
    level = below;
  }
  const double leaves = level.pages.size() * level.weight;
  if (expected && bears_out(level, *expected, entries_per_leaf)) return {leaves, std::nullopt};

  const bool by_hits = level.hits >= kEnoughHits;
  LeafCount count;
  const double weight = read_some(page, level, 0, by_hits ? kMaxLeaves / 4 : kMaxLeaves,
                                  [&](int64 from) { count.add(page, keys, from); });
  if (by_hits && count.leaves > 0) {
    return {leaves, level.hits * level.weight * count.all / count.leaves};
  }
  // A sample that finds nothing shows only that there is little.
  return {leaves, std::max(count.inside * weight, (weight - 1) / 2)};
}

}  // namespace zrefine
