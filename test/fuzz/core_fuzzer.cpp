// libFuzzer's entry: reads boxes, keys and knots from the input, and holds the core to brute force.
#include <fuzzer/FuzzedDataProvider.h>

#include <cfloat>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <functional>
#include <numeric>

#include "../core/model.h"
#include "core/codec.h"
#include "core/count.h"
#include "core/cover.h"
#include "core/cursor.h"
#include "core/knots.h"
#include "core/region.h"
#include "core/scale.h"
#include "core/share.h"
#include "core/widen.h"

namespace zrefine {
namespace {

using Input = FuzzedDataProvider;

void require(bool holds, int line = __builtin_LINE()) {
  if (holds) return;
  std::fprintf(stderr, "%s:%d: the core and brute force disagree\n", __FILE__, line);
  std::abort();
}

/// A region of at most `cells` cells.
model::Region read_region(Input& input, int dims, uint64_t cells) {
  model::Region region{dims};
  for (int dim = 0; dim < dims; ++dim) {
    const auto side =
        input.ConsumeIntegralInRange<uint64_t>(1, std::min(cells, model::domain_side(dims)));
    region.lo[dim] = input.ConsumeIntegralInRange<uint64_t>(0, model::domain_side(dims) - side);
    region.hi[dim] = region.lo[dim] + side - 1;
    cells /= side;
  }
  return region;
}

Key read_key(Input& input, int dims) {
  return input.ConsumeIntegralInRange<Key>(0, model::domain_keys(dims) - 1);
}

template <typename Cursor>
model::Runs ranges_of(Cursor cursor) {
  model::Runs runs;
  for (; cursor.valid(); cursor.next()) {
    runs.emplace_back(cursor.range().first, cursor.range().last);
  }
  return runs;
}

void check_any_box(Input& input, int dims) {
  const model::Region region = read_region(input, dims, UINT64_MAX);
  const Box box = region.box();
  const Key key = read_key(input, dims);
  for (const Codec* codec : {&portable_codec(), bmi2_codec()}) {
    if (codec == nullptr) continue;
    require(codec->decode(box.shape(), key) == model::cell_of(dims, key));
    require(codec->encode(box.shape(), region.hi) == box.last());
  }
  require(box.contains(key) == region.holds(key));
  require(jump_in(box, key) == model::first_key(region, key, true));
  require(jump_out(box, key) == model::first_key(region, key, false));
  require(count_keys(box, {0, key}) == model::keys_below(region, key + 1));
  require(intersect(widen(box, input.ConsumeIntegral<uint32_t>()), box) == box);

  std::array<Key, 3> quantiles = {key, read_key(input, dims), read_key(input, dims)};
  std::sort(quantiles.begin(), quantiles.end());
  const double share = share_in_box(box, quantiles.data(), quantiles.size());
  require(share >= 0 && share <= 1);
}

void check_small_box(Input& input, int dims) {
  const model::Region region = read_region(input, dims, 256);
  const model::Runs runs = model::runs_of(model::keys_of(region));
  require(ranges_of(RangeCursor(region.box())) == runs);
  require(count_ranges(region.box()) == runs.size());

  // The best cover closes the narrowest gaps, and of equally wide ones the last.
  const auto max_ranges = input.ConsumeIntegralInRange<size_t>(1, runs.size() + 1);
  std::vector<size_t> cuts(runs.size() - 1);
  std::iota(cuts.begin(), cuts.end(), 1);
  std::stable_sort(cuts.begin(), cuts.end(), [&runs](size_t a, size_t b) {
    return runs[a].first - runs[a - 1].second > runs[b].first - runs[b - 1].second;
  });
  cuts.resize(std::min(cuts.size(), max_ranges - 1));
  cuts.insert(cuts.end(), {0, runs.size()});
  std::sort(cuts.begin(), cuts.end());
  model::Runs cover;
  for (size_t i = 1; i < cuts.size(); ++i) {
    cover.emplace_back(runs[cuts[i - 1]].first, runs[cuts[i] - 1].second);
  }
  require(ranges_of(CoverCursor(region.box(), max_ranges)) == cover);
}

void check_union(Input& input, int dims) {
  std::vector<RegionCursor::Entry> entries;
  std::vector<Box> boxes;
  std::vector<Key> keys;
  for (int count = input.ConsumeIntegralInRange(2, 7); count > 0; --count) {
    const model::Region region = read_region(input, dims, 32);
    boxes.push_back(region.box());
    entries.push_back({region.box(), 0});
    for (const Key key : model::keys_of(region)) keys.push_back(key);
  }
  std::sort(keys.begin(), keys.end());
  keys.erase(std::unique(keys.begin(), keys.end()), keys.end());
  const auto keep = input.ConsumeIntegralInRange<int>(1, static_cast<int>(boxes.size()) - 1);
  std::vector<int64_t> scratch(boxes.size());
  merge_nearest(boxes.data(), boxes.size(), keep, scratch.data());
  boxes.erase(boxes.begin() + keep, boxes.end());

  RegionCursor cursor(entries.data(), entries.size());
  Key from = 0;
  for (const Key key : keys) {
    require(cursor.seek(from) == key);
    const RegionCursor::Block block = {from, key, keys.back()};
    require(cursor.test(block, 3) == (from == key ? 0b111U : 0b110U));
    require(std::any_of(boxes.begin(), boxes.end(),
                        [key](const Box& box) { return box.contains(key); }));
    from = key + 1;
  }
  require(!cursor.seek(from));
}

template <typename T>
void check_scale(Input& input) {
  const auto read_sorted = [&input] {
    std::vector<T> values(input.ConsumeIntegralInRange(1, 24));
    for (T& value : values) {
      const auto bits = input.ConsumeIntegral<uint64_t>();
      std::memcpy(&value, &bits, sizeof value);
      if (!std::isfinite(value)) value = std::numeric_limits<T>::lowest();
    }
    std::sort(values.begin(), values.end());
    return values;
  };
  std::vector<T> knots = read_sorted();
  std::vector<T> values = read_sorted();
  values.insert(values.end(), knots.begin(), knots.end());
  std::sort(values.begin(), values.end());
  if (input.ConsumeBool()) {
    knots.resize(choose_knots(knots.data(), static_cast<int>(knots.size())));
    require(std::adjacent_find(knots.begin(), knots.end(), std::greater_equal<>()) == knots.end());
  }

  const Scale<T> scale(knots.data(), static_cast<int>(knots.size()), 1);
  Place previous = kMinPlace;
  for (const T value : values) {
    const Place place = scale.place(value);
    require(previous <= place && place < kMaxPlace);
    previous = place;
  }
}

}  // namespace
}  // namespace zrefine

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer chose it.
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace zrefine;
  Input input(data, size);
  const int dims = input.ConsumeIntegralInRange(1, kMaxDims);
  switch (input.ConsumeIntegralInRange(0, 4)) {
    case 0:
      check_any_box(input, dims);
      break;
    case 1:
      check_small_box(input, dims);
      break;
    case 2:
      check_union(input, dims);
      break;
    case 3:
      check_scale<int64_t>(input);
      break;
    default:
      check_scale<double>(input);
  }
  return 0;
}
