// The cursor over a box's ranges, and the closed-form counts.
#include <gtest/gtest.h>

#include <algorithm>
#include <limits>
#include <vector>

#include "core/count.h"
#include "core/cursor.h"
#include "core/widen.h"
#include "model.h"
#include "samples.h"

namespace zrefine::model {
namespace {

Runs ranges_of(const Box& box) { return walk(RangeCursor(box)); }

/// For a box of non-negative points.
Runs sql_ranges(const Box& box) {
  Runs runs = ranges_of(box);
  for (auto& [first, last] : runs) {
    first = box.shape().to_sql(first);
    last = box.shape().to_sql(last);
  }
  return runs;
}

void check_ranges(const Region& region, const std::vector<Key>& keys) {
  const Box box = region.box();
  const Runs runs = runs_of(keys);
  ASSERT_EQ(ranges_of(box), runs) << region;
  ASSERT_EQ(count_ranges(box), runs.size()) << region;
  ASSERT_EQ(count_keys(box), keys.size()) << region;
}

TEST(RangesTest, KnownAnswers) {
  EXPECT_EQ(sql_ranges(box_between({2, 2}, {5, 5})),
            (Runs{{12, 15}, {24, 27}, {36, 39}, {48, 51}}));
  EXPECT_EQ(sql_ranges(box_between({2, 2, 0}, {3, 6, 0})),
            (Runs{{24, 27}, {136, 139}, {152, 153}}));

  const Box box = box_between({3, 1}, {5, 6});
  // clang-format off
  EXPECT_EQ(sql_ranges(widen(box, 12)), (Runs{{7, 7}, {13, 13}, {15, 15}, {18, 19}, {24, 27},
                                              {37, 37}, {39, 39}, {45, 45}, {48, 51}, {56, 57}}));
  // clang-format on
  EXPECT_EQ(sql_ranges(widen(box, 10)),
            (Runs{{6, 7}, {12, 15}, {18, 19}, {24, 27}, {36, 39}, {44, 45}, {48, 51}, {56, 57}}));
}

TEST(RangesTest, KnownCounts) {
  const Box box = box_between({-100, 7, 33}, {-54, 53, 79});
  EXPECT_EQ(count_ranges(box), 4193U);
  EXPECT_EQ(ranges_of(box).size(), 4193U);
  EXPECT_EQ(ranges_of(widen(box, 500)).size(), 384U);
  EXPECT_EQ(count_ranges(box_between(std::vector<int64_t>(6, -511), std::vector<int64_t>(6, 510))),
            4382344597945984U);
}

TEST(RangesTest, EveryBoxOfSmallSpaces) {
  for (const Region& space : small_spaces()) for_each_box(space, check_ranges);
}

TEST(RangesTest, RandomSmallBoxes) {
  repeat_in_every_shape(200, [](Sampler& sampler) {
    const Region region = sampler.small_region(2000);
    check_ranges(region, keys_of(region));
  });
}

/// For a box that has few ranges, but too many keys to list.
void check_large_ranges(const Region& region) {
  Runs runs;
  for (auto first = first_key(region, 0, true); first;) {
    const Key past = first_key(region, *first, false).value();
    runs.emplace_back(*first, past - 1);
    first = first_key(region, past, true);
  }
  ASSERT_EQ(ranges_of(region.box()), runs) << region;
  ASSERT_EQ(count_ranges(region.box()), runs.size()) << region;
  ASSERT_EQ(count_keys(region.box()), keys_below(region, domain_keys(region.layout))) << region;
}

TEST(RangesTest, RandomWidenedBoxes) {
  repeat_in_regular_shapes(20, [](Sampler& sampler) {
    check_large_ranges(region_of(widen(sampler.region().box(), 100)));
  });
}

TEST(RangesTest, RandomBoxesOfLargeBlocks) {
  repeat_in_every_shape(20, [](Sampler& sampler) {
    const Box box = sampler.region().box();
    Key block = 0;
    const auto rounded = [&] {
      return region_between(sampler.layout(), box.first() & ~block, box.last() | block);
    };
    while (count_keys(rounded().box()) / (block + 1) > 100) block = block * 2 + 1;
    check_large_ranges(rounded());
  });
}

TEST(RangesTest, BoxesThatEndOnTheLastKey) {
  for (const Layout& layout : large_layouts()) {
    Region region{layout};
    for (int dim = 0; dim < layout.dims(); ++dim) {
      region.hi[dim] = layout.side(dim) - 1;
      region.lo[dim] = region.hi[dim] - std::min(region.hi[dim], dim < 7 ? 2U : 0U);
    }
    check_ranges(region, keys_of(region));

    const Box whole = Box::whole(layout.shape());
    EXPECT_EQ(ranges_of(whole), (Runs{{0, domain_keys(layout) - 1}}));
    EXPECT_EQ(count_ranges(whole), 1U);
    EXPECT_EQ(count_keys(whole), domain_keys(layout));
    EXPECT_EQ(count_keys(whole, {1, std::numeric_limits<Key>::max()}), domain_keys(layout) - 1);
  }
}

TEST(RangesTest, SeekGoesEitherWay) {
  repeat_in_every_shape(50, [](Sampler& sampler) {
    const Region region = sampler.small_region(500);
    const Runs runs = runs_of(keys_of(region));
    RangeCursor cursor(region.box());
    for (int i = 0; i < 20; ++i) {
      const Key from = sampler.key_near(region);
      const auto run = std::find_if(runs.begin(), runs.end(),
                                    [&](const auto& each) { return each.second >= from; });
      cursor.seek(from);
      ASSERT_EQ(cursor.valid(), run != runs.end()) << from << " in " << region;
      if (!cursor.valid()) continue;
      ASSERT_EQ(cursor.range().first, std::max(run->first, from)) << from << " in " << region;
      ASSERT_EQ(cursor.range().last, run->second) << from << " in " << region;
    }
  });
}

TEST(RangesTest, KeysOfEveryRangeInEveryBox) {
  std::vector<Region> spaces = {{1, {}, {7}}, {2, {}, {7, 3}}, {3, {}, {3, 3, 1}}};
  for (const Layout& layout : every_layout(4)) spaces.push_back(whole_region(layout));
  for (const Region& space : spaces) {
    const Key end = keys_of(space).size();
    for_each_box(space, [&](const Region& region, const std::vector<Key>& keys) {
      const Box box = region.box();
      for (Key first = 0; first < end; ++first) {
        uint64_t inside = 0;
        for (Key last = first; last < end; ++last) {
          inside += std::count(keys.begin(), keys.end(), last);
          ASSERT_EQ(count_keys(box, {first, last}), inside)
              << first << ".." << last << " in " << region;
          ASSERT_EQ(holds_range(box, {first, last}), inside == last - first + 1)
              << first << ".." << last << " in " << region;
        }
      }
    });
  }
}

TEST(RangesTest, KeysOfRandomRangesInLargeBoxes) {
  repeat_in_every_shape(500, [](Sampler& sampler) {
    const Region region = sampler.region();
    const Key a = sampler.key_near(region);
    const Key b = sampler.key_near(region);
    const Range range{std::min(a, b), std::max(a, b)};
    ASSERT_EQ(count_keys(region.box(), range),
              keys_below(region, range.last + 1) - keys_below(region, range.first))
        << a << ", " << b << " in " << region;
  });
}

}  // namespace
}  // namespace zrefine::model
