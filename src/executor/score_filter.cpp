#include "executor/score_filter.h"

#include "core/sieve.h"

namespace zrefine {
namespace {

constexpr ScoreOrder kOrder{false, ScoreOrder::kWithoutNulls};
constexpr int kMostCuts = 4;
// Testing so many keys takes about as long as cutting their box in two.
constexpr double kFewEntries = 2000;
// So much of each end of an axis lies beyond the knots.
constexpr int kTailBits = 4;

double share_of_keys(const Box& box) {
  const Shape& shape = box.shape();
  const Cell lo = decode(shape, box.first());
  const Cell hi = decode(shape, box.last());
  double cells = 1;
  for (int dim = 0; dim < shape.dims(); ++dim) cells *= hi[dim] - lo[dim] + 1.0;
  return std::ldexp(cells, -shape.key_bits());
}

}  // namespace

ScoreFilter::ScoreFilter(const ScanPlan& plan, const Step& step, const KeySpec& key,
                         const Operands& operands)
    : shape_(key.shape), score_(make<Score>(plan, step.score, key, kOrder)) {
  const auto [strategy, operand, type] = step.comparison;
  const auto value = operands.evaluate(operand);
  if (!value) return;
  score_->bind(operands);
  // Numbers never decrease with values, but different values may have the same one.
  const uint64 place = kOrder.place_of(number_of(*find_type(type), *value));
  wanted_ = {strategy >= BTEqualStrategyNumber ? place : 0,
             strategy <= BTEqualStrategyNumber ? place : Band::kEnd};
}

// The outermost cells reach to infinity, so that a sum may be anything in a box that has them. Cut
// off as thin slabs, they no longer keep the rest from being shaved.
void ScoreFilter::add_boxes(double entries, Vector<Box>& boxes) const {
  auto body = shave(Box::whole(*shape_), score_->dims(), wanted_, *score_);
  for (uint32 dims = score_->dims(); dims != 0 && body; dims &= dims - 1) {
    const int dim = trailing_zeros(dims);
    const Axis axis = shape_->axis(dim);
    if (axis.bits() < kTailBits) continue;
    const int64 tail = int64{1} << (axis.bits() - kTailBits);
    const Interval inner{axis.min_coordinate() + tail, axis.max_coordinate() - tail - 1};
    const auto part_of_body = [&](Interval coordinates) {
      Bounds bounds;
      bounds[dim] = coordinates;
      return intersect(*body, *Box::clip(*shape_, bounds));
    };
    for (const Interval end : {Interval{Interval{}.lo, inner.lo - 1}, Interval{inner.hi + 1}}) {
      if (const auto slab = part_of_body(end)) divide(*slab, entries, 0, boxes);
    }
    body = part_of_body(inner);
  }
  if (body) divide(*body, entries, kMostCuts, boxes);
}

void ScoreFilter::divide(const Box& box, double entries, int cuts, Vector<Box>& boxes) const {
  const auto shaved = shave(box, score_->dims(), wanted_, *score_);
  if (!shaved) return;
  const Key differing = (shaved->first() ^ shaved->last()) & bits_of_dims(*shape_, score_->dims());
  if (cuts == 0 || differing == 0 || entries * share_of_keys(*shaved) < kFewEntries ||
      wanted_.holds(judge_keys(*shape_, shaved->first(), shaved->last(), *score_))) {
    return boxes.push_back(*shaved);
  }
  const auto [lower, upper] = halves_of(*shaved, highest_bit(differing));
  divide(lower, entries, cuts - 1, boxes);
  divide(upper, entries, cuts - 1, boxes);
}

uint32 ScoreFilter::test(const UnionCursor::Block& keys, uint32 members) const {
  UnionCursor::Block dense;
  std::array<uint8, UnionCursor::kBlock> positions;
  int count = 0;
  for (; members != 0; members &= members - 1) {
    positions[count] = trailing_zeros(members);
    dense[count++] = keys[trailing_zeros(members)];
  }
  const auto key_at = [&](int i) { return dense[i]; };
  const auto take = [&](int from, int to, Band /*scores*/) {
    for (int i = from; i < to; ++i) members |= 1U << positions[i];
  };
  Sieve{*shape_, wanted_, true, *score_, key_at, take}.sift(0, count);
  return members;
}

}  // namespace zrefine
