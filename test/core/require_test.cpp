// The other tests show that the preconditions hold only if breaking one is noticed.
#include "core/require.h"

#include <gtest/gtest.h>

#include "core/box_union.h"
#include "core/cover.h"
#include "core/jump.h"
#include "core/scale.h"
#include "core/widen.h"
#include "model.h"

namespace zrefine::model {
namespace {

TEST(RequireDeathTest, NamesTheBrokenPrecondition) {
  const Shape& shape = Shape::of(2);
  EXPECT_DEATH(shape.bias(1 << 30), "TRAP: .*axis.h:[0-9]+ requires holds");
  EXPECT_DEATH(Box(shape, 0b01, 0b10), "requires contains");
  EXPECT_DEATH(jump_out_from_inside(Box(shape, 0, 3), 4), "requires box.contains");
  EXPECT_DEATH(hull(Box::whole(shape), Box::whole(Shape::of(3))), "requires a.shape");
  const int64_t knots[] = {2, 1};
  EXPECT_DEATH(Scale<int64_t>(knots, 2, 1), "requires std::is_sorted");

  UnionCursor cursor;
  cursor.seek(5);
  EXPECT_DEATH(cursor.seek(4), "requires from >=");
}

TEST(RequireDeathTest, KeepsIrregularShapesFromWhatCannotServeThem) {
  const Layout layout({0, 0, 1});
  const Box box = Box::whole(layout.shape());
  EXPECT_DEATH(layout.shape().last_cell(), "requires regular");
  EXPECT_DEATH(widen(box, 1), "requires .*regular");
  EXPECT_DEATH(CoverCursor(box, 1), "requires .*regular");
}

}  // namespace
}  // namespace zrefine::model
