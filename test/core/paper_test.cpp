// Why the core does not use the jump-out of Sugiura and Ishikawa's paper: it can land beyond the
// first key outside the box, and the range before it then holds keys that are not in the box.
#include <gtest/gtest.h>

#include <algorithm>
#include <vector>

#include "core/jump.h"
#include "model.h"
#include "samples.h"

namespace zrefine::model {
namespace {

// The paper's prose tries the layers where the key has a zero; its pseudocode skips just those.
enum class Reading { kProse, kPseudocode };

/// Requires a region clear of the domain's upper edge. Starts from one past the box's last key,
/// where the paper starts from that key itself, so that this slip is not counted as well.
Key paper_jump_out(const Region& region, Key from, Reading reading) {
  Key best = key_of(region.layout, region.hi) + 1;
  for (int dim = 0; dim < region.dims(); ++dim) {
    Cell slid = cell_of(region.layout, from);
    slid[dim] = region.hi[dim] + 1;
    best = std::min(best, key_of(region.layout, slid));
  }
  for (int layer = 1; layer < region.dims() * bits(region.dims()); ++layer) {
    const bool is_zero = (from >> layer & 1) == 0;
    if (is_zero != (reading == Reading::kProse)) continue;
    const Key next_cell = ((from >> layer) + 1) << layer;
    if (next_cell >= best) break;
    if (!region.holds(next_cell)) return next_cell;
  }
  return best;
}

// At the domain's bottom, biased coordinates and keys are the paper's own.
TEST(PaperJumpOut, GivesThePapersExamples) {
  const Region region{2, {2, 2}, {5, 5}};
  EXPECT_EQ(paper_jump_out(region, 12, Reading::kProse), 16U);
  EXPECT_EQ(paper_jump_out(region, 36, Reading::kProse), 40U);
}

TEST(PaperJumpOut, OvershootsAKeyOutsideTheBox) {
  const Region region{2, {2, 3}, {4, 8}};
  for (Key key = 44; key <= 48; ++key) EXPECT_TRUE(region.holds(key));
  EXPECT_FALSE(region.holds(Key{49}));
  EXPECT_GT(paper_jump_out(region, 44, Reading::kProse), 49U);
  EXPECT_EQ(jump_out(region.box(), 44), 49U);
}

/// The boxes of a 16 by 16 space in which a jump from some range's first key misses its end.
int faulty_boxes(Reading reading) {
  int faulty = 0;
  for_each_box({2, {}, {15, 15}}, [&](const Region& region, const std::vector<Key>& keys) {
    bool overshoots = false;
    for (const auto& [first, last] : runs_of(keys)) {
      const Key landing = paper_jump_out(region, first, reading);
      EXPECT_GT(landing, last) << "it never stops short, so it loses no rows: " << region;
      overshoots |= landing > last + 1;
    }
    faulty += overshoots ? 1 : 0;
  });
  return faulty;
}

TEST(PaperJumpOut, OvershootsInManyOfThe18496Boxes) {
  EXPECT_EQ(faulty_boxes(Reading::kProse), 3246);
  EXPECT_EQ(faulty_boxes(Reading::kPseudocode), 10639);
}

}  // namespace
}  // namespace zrefine::model
