#include "core/cover.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>
#include <vector>

#include "core/count.h"
#include "core/cursor.h"
#include "core/gaps.h"
#include "core/widen.h"
#include "model.h"
#include "samples.h"

namespace zrefine::model {
namespace {

uint64_t gap_before(const Runs& runs, size_t run) {
  return runs[run].first - runs[run - 1].second - 1;
}

uint64_t keys_in(const Runs& runs) {
  uint64_t keys = 0;
  for (const auto& [first, last] : runs) keys += last - first + 1;
  return keys;
}

/// Lists every gap, and leaves out the widest.
Runs best_cover(const Runs& runs, size_t max_ranges) {
  std::vector<size_t> starts(runs.size() - 1);
  std::iota(starts.begin(), starts.end(), 1);
  std::stable_sort(starts.begin(), starts.end(),
                   [&](size_t a, size_t b) { return gap_before(runs, a) > gap_before(runs, b); });
  starts.resize(std::min(starts.size(), max_ranges - 1));
  std::sort(starts.begin(), starts.end());

  Runs cover = {{runs.front().first, runs.back().second}};
  for (const size_t start : starts) {
    cover.back().second = runs[start - 1].second;
    cover.emplace_back(runs[start].first, runs.back().second);
  }
  return cover;
}

void expect_best(const Region& region, const Runs& runs, size_t max_ranges) {
  const Runs best = best_cover(runs, max_ranges);
  ASSERT_EQ(walk(CoverCursor(region.box(), max_ranges)), best) << region << " in " << max_ranges;
  ASSERT_EQ(count_cover_ranges(region.box(), max_ranges), best.size()) << region;
}

TEST(GapsTest, CountsThoseWiderThanAnyWidth) {
  repeat_in_regular_shapes(100, [](Sampler& sampler) {
    const Region region = sampler.small_region(600);
    const Runs runs = runs_of(keys_of(region));
    for (int trial = 0; trial < 10; ++trial) {
      const size_t pick = sampler.below(runs.size());
      const uint64_t width = pick == 0 ? 0 : gap_before(runs, pick) - sampler.below(2);
      uint64_t wider = 0;
      for (size_t run = 1; run < runs.size(); ++run) wider += gap_before(runs, run) > width;
      ASSERT_EQ(count_gaps_wider(region.box(), width), wider) << region << " over " << width;
      ASSERT_EQ(has_gap_wider(region.box(), width), wider > 0) << region << " over " << width;
    }
  });
}

TEST(GapsTest, AreOneFewerThanTheRangesOfABoxOfAnySize) {
  repeat_in_regular_shapes(300, [](Sampler& sampler) {
    const Region region = sampler.region();
    ASSERT_EQ(count_gaps_wider(region.box(), 0) + 1, count_ranges(region.box())) << region;
  });
}

TEST(CoverTest, IsTheBestForEveryBoxOfSmallSpaces) {
  for (const Region& space : small_regular_spaces()) {
    for_each_box(space, [](const Region& region, const std::vector<Key>& keys) {
      const Runs runs = runs_of(keys);
      for (const size_t max_ranges : {2, 7}) expect_best(region, runs, max_ranges);
    });
  }
}

TEST(CoverTest, IsTheBestForRandomBoxes) {
  repeat_in_regular_shapes(60, [](Sampler& sampler) {
    const Region region = sampler.small_region(3000);
    const Runs runs = runs_of(keys_of(region));
    for (const size_t max_ranges :
         {size_t{1}, size_t{16}, 1 + sampler.below(runs.size()), runs.size(), runs.size() + 1}) {
      expect_best(region, runs, max_ranges);
    }
  });
}

// These boxes have up to 2^62 ranges, so the test also shows that the cursor lists none of them.
TEST(CoverTest, HoldsABoxOfAnySizeAndBeatsWidening) {
  repeat_in_regular_shapes(40, [](Sampler& sampler) {
    const Region region = sampler.region();
    const Runs widened = walk(RangeCursor(widen(region.box(), 1 + sampler.below(100))));
    const Runs cover = walk(CoverCursor(region.box(), widened.size()));
    ASSERT_EQ(cover.size(), count_cover_ranges(region.box(), widened.size())) << region;
    ASSERT_LE(keys_in(cover), keys_in(widened)) << region;

    uint64_t held = 0;
    for (size_t run = 0; run < cover.size(); ++run) {
      const auto [first, last] = cover[run];
      ASSERT_TRUE(first <= last && region.holds(first) && region.holds(last)) << region;
      ASSERT_TRUE(run == 0 || first > cover[run - 1].second + 1) << region;
      held += keys_below(region, last + 1) - keys_below(region, first);
    }
    ASSERT_EQ(held, keys_below(region, domain_keys(region.layout))) << region;
  });
}

}  // namespace
}  // namespace zrefine::model
