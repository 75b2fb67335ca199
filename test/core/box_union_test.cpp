#include "core/box_union.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>
#include <vector>

#include "model.h"
#include "samples.h"

namespace zrefine::model {
namespace {

std::vector<Region> some_regions(Sampler& sampler) {
  std::vector<Region> regions(1 + sampler.below(9));
  for (Region& region : regions) region = sampler.region();
  return regions;
}

std::vector<UnionCursor::Entry> entries_of(const std::vector<Region>& regions) {
  std::vector<UnionCursor::Entry> entries;
  entries.reserve(regions.size());
  for (const Region& region : regions) entries.push_back({region.box(), 0});
  return entries;
}

std::vector<Key> ascending_keys_near(Sampler& sampler, const std::vector<Region>& regions) {
  std::vector<Key> keys(100);
  for (Key& key : keys) key = sampler.key_near(regions[sampler.below(regions.size())]);
  std::sort(keys.begin(), keys.end());
  return keys;
}

bool any_holds(const std::vector<Region>& regions, Key key) {
  return std::any_of(regions.begin(), regions.end(),
                     [&](const Region& region) { return region.holds(key); });
}

std::optional<Key> nearest_key(const std::vector<Region>& regions, Key from) {
  std::optional<Key> nearest;
  for (const Region& region : regions) {
    const auto first = first_key(region, from, true);
    if (first && (!nearest || *first < *nearest)) nearest = first;
  }
  return nearest;
}

/// All on one side of a cut through one dimension, which passes in or beside one of the regions.
Region slab_near(Sampler& sampler, const std::vector<Region>& regions) {
  Region slab = whole_region(sampler.layout());
  const Cell cut = cell_of(slab.layout, sampler.key_near(regions[sampler.below(regions.size())]));
  const size_t dim = sampler.below(slab.dims());
  (sampler.below(2) == 0 ? slab.lo : slab.hi)[dim] = cut[dim];
  return slab;
}

std::vector<Region> cut_to(const std::vector<Region>& regions, const Region& window) {
  std::vector<Region> parts;
  for (Region part : regions) {
    bool is_empty = false;
    for (int dim = 0; dim < part.dims(); ++dim) {
      part.lo[dim] = std::max(part.lo[dim], window.lo[dim]);
      part.hi[dim] = std::min(part.hi[dim], window.hi[dim]);
      is_empty = is_empty || part.lo[dim] > part.hi[dim];
    }
    if (!is_empty) parts.push_back(part);
  }
  return parts;
}

TEST(UnionCursorTest, SeeksTheNearestKeyOfAnyBox) {
  repeat_in_every_shape(4, [](Sampler& sampler) {
    const auto regions = some_regions(sampler);
    auto entries = entries_of(regions);
    UnionCursor cursor(entries.data(), entries.size());
    cursor.seek(sampler.key_near(regions[0]));
    cursor.rewind();
    for (const Key from : ascending_keys_near(sampler, regions)) {
      const auto nearest = nearest_key(regions, from);
      ASSERT_EQ(cursor.seek(from), nearest) << "from " << from;
      ASSERT_LE(nearest.value_or(0), cursor.last());
    }
  });
}

TEST(UnionCursorTest, TestsBlocksOfAnyLength) {
  int inside = 0;
  repeat_in_every_shape(50, [&](Sampler& sampler) {
    const auto regions = some_regions(sampler);
    auto entries = entries_of(regions);
    UnionCursor cursor(entries.data(), entries.size());
    const auto keys = ascending_keys_near(sampler, regions);
    for (size_t start = 0; start < keys.size();) {
      const int count = std::min(1 + sampler.below(UnionCursor::kBlock), keys.size() - start);
      UnionCursor::Block block{};
      uint32_t expected = 0;
      for (int i = 0; i < count; ++i) {
        block[i] = keys[start++];
        expected |= uint32_t{any_holds(regions, block[i])} << i;
      }
      ASSERT_EQ(cursor.test(block, count), expected);
      inside += __builtin_popcount(expected);
      cursor.seek(block[count - 1]);
    }
  });
  EXPECT_GT(inside, 1000);
}

TEST(UnionCursorTest, EveryPairOfBoxesInSmallLayouts) {
  for (const Layout& layout : every_layout(4)) {
    const int count = static_cast<int>(domain_keys(layout));
    UnionCursor::Block block{};
    std::iota(block.begin(), block.end(), 0);
    for_each_box(whole_region(layout), [&](const Region& a, const std::vector<Key>&) {
      for_each_box(whole_region(layout), [&](const Region& b, const std::vector<Key>&) {
        auto entries = entries_of({a, b});
        UnionCursor cursor(entries.data(), entries.size());
        uint32_t members = 0;
        for (Key key = 0; key < domain_keys(layout); ++key) {
          members |= uint32_t{a.holds(key) || b.holds(key)} << key;
        }
        ASSERT_EQ(cursor.test(block, count), members) << a << ", " << b;
        uint32_t met = 0;
        for (auto key = cursor.seek(0); key; key = cursor.seek(*key + 1)) met |= 1U << *key;
        ASSERT_EQ(met, members) << a << ", " << b;
      });
    });
  }
}

TEST(UnionCursorTest, NarrowsInMidWalkAndStaysNarrowAfterARewind) {
  int found = 0;
  repeat_in_every_shape(2, [&](Sampler& sampler) {
    auto regions = some_regions(sampler);
    const auto keys = ascending_keys_near(sampler, regions);
    const std::vector<Region> original = regions;
    auto entries = entries_of(regions);
    UnionCursor cursor(entries.data(), entries.size());
    for (int pass = 0; pass < 2; ++pass, cursor.rewind()) {
      for (const Key from : keys) {
        if (sampler.below(50) == 0) {
          const Region window = slab_near(sampler, original);
          cursor.narrow(window.box());
          regions = cut_to(regions, window);
        }
        const auto nearest = nearest_key(regions, from);
        ASSERT_EQ(cursor.seek(from), nearest) << "from " << from;
        ASSERT_EQ(static_cast<size_t>(cursor.end() - cursor.begin()), regions.size());
        found += nearest.has_value();
      }
    }
  });
  EXPECT_GT(found, 1000);
}

TEST(MergeNearest, BridgesTheNarrowestGaps) {
  std::vector<Box> boxes;
  for (const int x : {900, 0, 500, 4, 520, 700}) boxes.push_back(box_between({x, 0}, {x, 9}));
  std::vector<int64_t> scratch(boxes.size());
  merge_nearest(boxes.data(), boxes.size(), 4, scratch.data());
  EXPECT_EQ(boxes[0], box_between({0, 0}, {4, 9}));
  EXPECT_EQ(boxes[1], box_between({500, 0}, {520, 9}));
  EXPECT_EQ(boxes[2], box_between({700, 0}, {700, 9}));
  EXPECT_EQ(boxes[3], box_between({900, 0}, {900, 9}));
}

TEST(MergeNearest, LosesNoKey) {
  repeat_in_every_shape(50, [](Sampler& sampler) {
    auto regions = some_regions(sampler);
    regions.push_back(regions[sampler.below(regions.size())]);
    std::vector<Box> merged;
    for (const auto& entry : entries_of(regions)) merged.push_back(entry.box);
    const size_t count = 1 + sampler.below(merged.size() - 1);
    std::vector<int64_t> scratch(merged.size());
    merge_nearest(merged.data(), merged.size(), count, scratch.data());
    for (const Region& region : regions) {
      EXPECT_TRUE(std::any_of(merged.begin(), merged.begin() + count, [&](const Box& box) {
        return intersect(box, region.box()) == region.box();
      })) << region;
    }
  });
}

}  // namespace
}  // namespace zrefine::model
