#include "core/jump.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <limits>
#include <optional>
#include <vector>

#include "model.h"
#include "samples.h"

namespace zrefine::model {
namespace {

int64_t sql_jump_in(const Box& box, int64_t from) {
  return box.shape().to_sql(jump_in(box, box.shape().from_sql(from).value()).value());
}

int64_t sql_jump_out(const Box& box, int64_t from) {
  return box.shape().to_sql(jump_out(box, box.shape().from_sql(from).value()));
}

/// The keys of `region`, and the values next to them, ascending.
std::vector<Key> keys_around(const Region& region) {
  std::vector<Key> keys;
  for (const Key key : keys_of(region)) {
    for (Key near = std::max<Key>(key, 1) - 1; near <= key + 1; ++near) {
      if (keys.empty() || near > keys.back()) keys.push_back(near);
    }
  }
  return keys;
}

/// Checks both jumps and the inside test from each of `starts`, against the region's own keys.
void check_jumps(const Region& region, const std::vector<Key>& keys,
                 const std::vector<Key>& starts) {
  const Box box = region.box();
  const Runs runs = runs_of(keys);
  auto run = runs.begin();
  for (const Key from : starts) {
    while (run != runs.end() && run->second < from) ++run;
    std::optional<Key> in;
    if (run != runs.end()) in = std::max(run->first, from);
    ASSERT_EQ(jump_in(box, from), in) << "from " << from << " in " << region;
    ASSERT_EQ(jump_out(box, from), in == from ? run->second + 1 : from)
        << "from " << from << " in " << region;
    if (from < domain_keys(region.layout)) {
      ASSERT_EQ(box.contains(from), in == from) << from << " in " << region;
    }
  }
}

TEST(JumpTest, KnownAnswers) {
  const Box box = box_between({2, 2}, {5, 5});
  EXPECT_EQ(sql_jump_in(box, 28), 36);
  EXPECT_EQ(sql_jump_out(box, 12), 16);
  EXPECT_EQ(sql_jump_out(box, 36), 40);
  EXPECT_EQ(sql_jump_in(box_between({2, 2}, {3, 6}), 19), 36);
  EXPECT_EQ(sql_jump_out(box_between({2, 3}, {4, 8}), 44), 49);
}

TEST(JumpTest, EveryBoxAndKeyOfSmallSpaces) {
  for (const Region& space : small_spaces()) {
    const std::vector<Key> starts = keys_around(space);
    for_each_box(space, [&](const Region& region, const std::vector<Key>& keys) {
      check_jumps(region, keys, starts);
    });
  }
}

TEST(JumpTest, EveryKeyOfRandomSmallBoxes) {
  repeat_in_every_shape(200, [](Sampler& sampler) {
    const Region region = sampler.small_region(2000);
    check_jumps(region, keys_of(region), keys_around(region));
  });
}

TEST(JumpTest, RandomKeysOfRandomLargeBoxes) {
  repeat_in_every_shape(300, [](Sampler& sampler) {
    const Region region = sampler.region();
    const Box box = region.box();
    for (int i = 0; i < 12; ++i) {
      const Key from =
          i == 0 ? sampler.below(domain_keys(region.layout)) : sampler.key_near(region);
      ASSERT_EQ(box.contains(from), region.holds(from)) << from << " in " << region;
      ASSERT_EQ(jump_in(box, from), first_key(region, from, true)) << from << " in " << region;
      ASSERT_EQ(jump_out(box, from), first_key(region, from, false)) << from << " in " << region;
    }
  });
}

// In 3, 7 and 9 dimensions the key fills all 63 bits.
TEST(JumpTest, StopsAtTheTopOfTheKeySpace) {
  for (const Layout& layout : large_layouts()) {
    const Box whole = Box::whole(layout.shape());
    const Key end = domain_keys(layout);
    EXPECT_EQ(jump_out(whole, 0), end);
    EXPECT_EQ(jump_out(whole, end - 1), end);
    EXPECT_EQ(jump_in(whole, end - 1), end - 1);
    for (const Key beyond : {end, std::numeric_limits<Key>::max()}) {
      EXPECT_EQ(jump_in(whole, beyond), std::nullopt);
      EXPECT_EQ(jump_out(whole, beyond), beyond);
    }
  }
}

}  // namespace
}  // namespace zrefine::model
