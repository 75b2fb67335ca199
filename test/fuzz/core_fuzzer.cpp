// libFuzzer's entry: reads shapes, boxes, keys, knots and specs from the input, and holds the core
// to brute force.
#include <fuzzer/FuzzedDataProvider.h>

#include <cfloat>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <functional>
#include <numeric>
#include <string>

#include "../core/model.h"
#include "core/box_union.h"
#include "core/codec.h"
#include "core/count.h"
#include "core/cover.h"
#include "core/cursor.h"
#include "core/histogram.h"
#include "core/knots.h"
#include "core/scale.h"
#include "core/spec.h"
#include "core/widen.h"

namespace zrefine {
namespace {

using Input = FuzzedDataProvider;

void require(bool holds, int line = __builtin_LINE()) {
  if (holds) return;
  std::fprintf(stderr, "%s:%d: the core and brute force disagree\n", __FILE__, line);
  std::abort();
}

model::Layout read_layout(Input& input) {
  const int dims = input.ConsumeIntegralInRange(1, kMaxDims);
  if (input.ConsumeIntegralInRange(0, 2) == 0) return dims;
  std::vector<uint8_t> owners = input.ConsumeBytes<uint8_t>(input.ConsumeIntegralInRange(0, 64));
  std::vector<int> shares(dims);
  for (uint8_t& owner : owners) ++shares[owner %= dims];
  while (!shares.empty() && shares.back() == 0) shares.pop_back();
  const bool valid = !owners.empty() && owners.size() <= 63 &&
                     std::all_of(shares.begin(), shares.end(),
                                 [](int share) { return share >= 1 && share <= 32; });
  require(Shape::from_owners(owners.data(), static_cast<int>(owners.size())).has_value() == valid);
  return valid ? model::Layout(owners) : dims;
}

/// A region of at most `cells` cells.
model::Region read_region(Input& input, const model::Layout& layout, uint64_t cells) {
  model::Region region{layout};
  for (int dim = 0; dim < layout.dims(); ++dim) {
    const auto side = input.ConsumeIntegralInRange<uint64_t>(1, std::min(cells, layout.side(dim)));
    region.lo[dim] = input.ConsumeIntegralInRange<uint64_t>(0, layout.side(dim) - side);
    region.hi[dim] = region.lo[dim] + side - 1;
    cells /= side;
  }
  return region;
}

Key read_key(Input& input, const model::Layout& layout) {
  return input.ConsumeIntegralInRange<Key>(0, model::domain_keys(layout) - 1);
}

template <typename Cursor>
model::Runs ranges_of(Cursor cursor) {
  model::Runs runs;
  for (; cursor.valid(); cursor.next()) {
    runs.emplace_back(cursor.range().first, cursor.range().last);
  }
  return runs;
}

void check_any_box(Input& input, const model::Layout& layout) {
  const model::Region region = read_region(input, layout, UINT64_MAX);
  const Box box = region.box();
  const Key key = read_key(input, layout);
  for (const Codec* codec : {&portable_codec(), bmi2_codec()}) {
    if (codec == nullptr) continue;
    require(codec->decode(box.shape(), key) == model::cell_of(layout, key));
    require(codec->encode(box.shape(), region.hi) == box.last());
  }
  require(box.contains(key) == region.holds(key));
  require(jump_in(box, key) == model::first_key(region, key, true));
  require(jump_out(box, key) == model::first_key(region, key, false));
  require(count_keys(box, {0, key}) == model::keys_below(region, key + 1));
  if (box.shape().regular()) {
    require(intersect(widen(box, input.ConsumeIntegral<uint32_t>()), box) == box);
  }

  std::array<Key, 3> quantiles = {key, read_key(input, layout), read_key(input, layout)};
  std::sort(quantiles.begin(), quantiles.end());
  const double share = share_in_box(box, quantiles.data(), quantiles.size());
  require(share >= 0 && share <= 1);
}

void check_small_box(Input& input, const model::Layout& layout) {
  const model::Region region = read_region(input, layout, 256);
  const model::Runs runs = model::runs_of(model::keys_of(region));
  require(ranges_of(RangeCursor(region.box())) == runs);
  require(count_ranges(region.box()) == runs.size());
  if (!layout.shape().regular()) return;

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

void check_union(Input& input, const model::Layout& layout) {
  std::vector<UnionCursor::Entry> entries;
  std::vector<Box> boxes;
  std::vector<Key> keys;
  for (int count = input.ConsumeIntegralInRange(2, 7); count > 0; --count) {
    const model::Region region = read_region(input, layout, 32);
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

  UnionCursor cursor(entries.data(), entries.size());
  Key from = 0;
  for (const Key key : keys) {
    require(cursor.seek(from) == key);
    const UnionCursor::Block block = {from, key, keys.back()};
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

void check_cells(const NumberCells& cells, Axis axis, double value) {
  std::vector<double> values = {-HUGE_VAL, -DBL_MAX, 0, DBL_MAX, HUGE_VAL};
  if (!std::isnan(value)) values.push_back(value);
  for (int i = 0; i < cells.knot_count(); ++i) {
    const double knot = cells.knots()[i];
    require(std::isfinite(knot) && (i == 0 || cells.knots()[i - 1] < knot));
    values.insert(values.end(),
                  {std::nextafter(knot, -HUGE_VAL), knot, std::nextafter(knot, HUGE_VAL)});
  }
  std::sort(values.begin(), values.end());
  values.push_back(NAN);
  uint32_t previous = 0;
  for (const double one : values) {
    require(previous <= cells.cell(one));
    previous = cells.cell(one);
  }
  require(previous < cells.null_cell() && cells.null_cell() == axis.last_cell());
}

void check_cells(const LabelCells& cells, Axis axis, std::string_view label) {
  const uint32_t cell = cells.cell(label);
  require(cell <= axis.last_cell() && cell != cells.null_cell());
  require(cells.label_in(cell).value_or(label) == label);
  require(cells.label_in(cell).has_value() == cells.listed_cell(label).has_value());
  for (uint32_t other = 0; other <= std::min(axis.last_cell(), 255U); ++other) {
    if (const auto listed = cells.label_in(other)) require(cells.cell(*listed) == other);
  }
}

/// Bytes above 127 stand for whole tokens, so that a mutation often leaves a spec valid.
std::string read_spec_text(Input& input) {
  const std::array<std::string, 16> tokens = {
      " scale(",    " labels(", " pair(", " bits(", " scale", " labels",     " pair", "ab*9",
      "2001-03-05", "T10:30",   ":15.25", "e-308",  "e308",   "\"a \"\"b\"", "#00ff", "0,1,2"};
  std::string text = input.ConsumeBool() ? "" : "v2";
  for (const uint8_t byte : input.ConsumeRemainingBytes<uint8_t>()) {
    if (byte == UINT8_MAX) {
      text += text.substr(text.size() / 2, kMaxSpecSize);
    } else {
      text += byte >= 128 && byte < 224 ? tokens[byte % tokens.size()] : std::string(1, byte);
    }
    if (text.size() > kMaxSpecSize) break;
  }
  return text;
}

void check_spec(Input& input) {
  const auto value = input.ConsumeFloatingPoint<double>();
  const std::string label = input.ConsumeBytesAsString(input.ConsumeIntegralInRange(0, 3));
  // Both have exactly their size, so that the sanitizer sees a byte too many, or one that is kept.
  const std::string source = read_spec_text(input);
  std::vector<char> text(source.begin(), source.end());
  std::vector<std::byte> room(room_for_spec(source));
  SpecError error{};
  const Spec* spec = parse_spec({text.data(), text.size()}, room.data(), error);
  text = std::vector<char>();
  if (spec == nullptr) return require(error.problem != nullptr && error.at <= source.size());

  const Spec::Column last = spec->columns[spec->column_count - 1];
  require(last.first_dim + last.dims == spec->shape.dims() && spec->shape.to_sql(0) == 0);
  for (int dim = 0; dim < spec->shape.dims(); ++dim) {
    check_cells(spec->numbers[dim], spec->shape.axis(dim), value);
    check_cells(spec->labels[dim], spec->shape.axis(dim), label);
  }
}

}  // namespace
}  // namespace zrefine

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer chose it.
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace zrefine;
  Input input(data, size);
  if (input.ConsumeBool()) {
    check_spec(input);
    return 0;
  }
  const model::Layout layout = read_layout(input);
  switch (input.ConsumeIntegralInRange(0, 4)) {
    case 0:
      check_any_box(input, layout);
      break;
    case 1:
      check_small_box(input, layout);
      break;
    case 2:
      check_union(input, layout);
      break;
    case 3:
      check_scale<int64_t>(input);
      break;
    default:
      check_scale<double>(input);
  }
  return 0;
}
