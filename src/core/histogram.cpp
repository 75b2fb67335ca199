#include "core/histogram.h"

#include <algorithm>

#include "core/codec.h"
#include "core/count.h"
#include "core/jump.h"

namespace zrefine {
namespace {

/// `sampled` with room on each side for the rows that so small a sample has missed.
Box with_margin(const Box& sampled, size_t sample_size) {
  const Shape& shape = sampled.shape();
  Cell lower = decode(shape, sampled.first());
  Cell upper = decode(shape, sampled.last());
  for (int dim = 0; dim < shape.dims(); ++dim) {
    const uint64_t margin = uint64_t{upper[dim] - lower[dim]} * 3 / sample_size;
    lower[dim] -= std::min<uint64_t>(margin, lower[dim]);
    upper[dim] += std::min<uint64_t>(margin, shape.axis(dim).last_cell() - upper[dim]);
  }
  return {shape, encode(shape, lower), encode(shape, upper)};
}

}  // namespace

double share_in_box(const Box& box, const Key* quantiles, size_t count) {
  ZREFINE_REQUIRE(count >= 2 && std::is_sorted(quantiles, quantiles + count));
  // Data fills a small part of the domain, and the curve leaves that part for very long stretches.
  // So a bucket's rows are spread over its keys within the data's bounds, not over all its keys.
  const Shape& shape = box.shape();
  Box data(shape, quantiles[0], quantiles[0]);
  for (size_t i = 1; i < count; ++i) data = hull(data, Box(shape, quantiles[i], quantiles[i]));
  const auto wanted = intersect(box, with_margin(data, count));
  if (!wanted) return 0;

  double buckets = 0;
  auto next = jump_in(*wanted, quantiles[0]);
  for (size_t i = 1; i < count && next; ++i) {
    const Range bucket{quantiles[i - 1], quantiles[i]};
    if (*next > bucket.last) continue;
    buckets += std::min(1.0, static_cast<double>(count_keys(*wanted, bucket)) /
                                 static_cast<double>(count_keys(data, bucket)));
    next = jump_in(*wanted, bucket.last);
  }
  return buckets / static_cast<double>(count - 1);
}

}  // namespace zrefine
