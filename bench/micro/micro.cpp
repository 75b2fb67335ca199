// Times the core's jumps and codecs. Benchmarks are named operation/dimensions.
#include <benchmark/benchmark.h>

#include <algorithm>
#include <cstdio>
#include <deque>
#include <random>
#include <string>
#include <vector>

#include "bigmin.h"
#include "core/codec.h"
#include "core/jump.h"

namespace zrefine {
namespace {

// Too many for the branch predictor to learn by heart.
constexpr int kCases = 1 << 14;

struct Call {
  Box box;
  Key from;
};

struct Workload {
  /// From the value just past a range, as zrefine jumps in.
  std::vector<Call> range_ends;
  /// From a uniform key between the corners and outside the box, as an index scan jumps in.
  std::vector<Call> gaps;
  std::vector<Call> inside;
  std::vector<Cell> cells;
};

/// The second dimension has one bit, like a boolean. The others share the rest in turn.
Shape irregular_shape(int dims) {
  std::vector<uint8_t> owners;
  for (int round = 0; round < Axis::kMaxBits; ++round) {
    for (int dim = 0; dim < dims && owners.size() < Shape::kMaxKeyBits; ++dim) {
      if (round == 0 || dim != 1) owners.push_back(dim);
    }
  }
  return Shape::from_owners(owners.data(), static_cast<int>(owners.size())).value();
}

/// Sides of about one size, which is anything from 4 coordinates to the whole domain.
Box random_box(const Shape& shape, std::mt19937_64& random) {
  const uint64_t longest = uint64_t{4} << random() % (shape.axis(0).bits() - 1);
  Cell lower{};
  Cell upper{};
  for (int dim = 0; dim < shape.dims(); ++dim) {
    const uint64_t cells = uint64_t{shape.axis(dim).last_cell()} + 1;
    const uint64_t extent = random() % std::min(longest, cells);
    lower[dim] = random() % (cells - extent);
    upper[dim] = lower[dim] + extent;
  }
  return {shape, encode(shape, lower), encode(shape, upper)};
}

Workload make_workload(const Shape& shape) {
  std::mt19937_64 random(shape.dims());
  Workload work;
  while (work.cells.size() < kCases) {
    const Box box = random_box(shape, random);
    Cell cell = decode(shape, box.first());
    const Cell upper = decode(shape, box.last());
    for (int dim = 0; dim < shape.dims(); ++dim) {
      cell[dim] += random() % (uint64_t{upper[dim]} - cell[dim] + 1);
    }
    const Key inside = encode(shape, cell);
    const Key between = box.first() + random() % (box.last() - box.first() + 1);
    const Key past = jump_out(box, inside);
    if (shape.dims() == 1) {
      // A line has one range and no gaps, so start inside it and before it.
      work.range_ends.push_back({box, inside});
      work.gaps.push_back({box, random() % (box.first() + 1)});
    } else if (past < box.last() && !box.contains(between)) {
      work.range_ends.push_back({box, past});
      work.gaps.push_back({box, between});
    } else {
      continue;
    }
    work.inside.push_back({box, inside});
    work.cells.push_back(cell);
  }
  return work;
}

bool baseline_agrees(const std::vector<Call>& calls) {
  return std::all_of(calls.begin(), calls.end(), [](const Call& call) {
    return jump_in(call.box, call.from) == textbook_bigmin(call.box, call.from);
  });
}

/// One iteration is one call of `operation`. `inputs` must outlive the run.
template <typename Input, typename Operation>
void add(const std::string& name, int dims, const std::vector<Input>& inputs, Operation operation) {
  const auto body = [&inputs, operation](benchmark::State& state) {
    while (state.KeepRunningBatch(kCases)) {
      for (const Input& input : inputs) {
        auto result = operation(input);
        benchmark::DoNotOptimize(result);
      }
    }
  };
  benchmark::RegisterBenchmark((name + "/" + std::to_string(dims)).c_str(), body);
}

void add_jump_in(const std::string& start, int dims, const std::vector<Call>& calls) {
  add("jump_in_" + start, dims, calls,
      [](const Call& call) { return jump_in(call.box, call.from).value_or(0); });
}

void add_bigmin(const std::string& start, int dims, const std::vector<Call>& calls) {
  add("bigmin_" + start, dims, calls,
      [](const Call& call) { return textbook_bigmin(call.box, call.from).value_or(0); });
}

void add_codec(const std::string& name, const Codec* codec, const Shape* shape,
               const Workload& work) {
  if (codec == nullptr) return;
  add("encode_" + name, shape->dims(), work.cells,
      [=](const Cell& cell) { return codec->encode(*shape, cell); });
  add("decode_" + name, shape->dims(), work.inside,
      [=](const Call& call) { return codec->decode(*shape, call.from); });
}

void add_ours(const std::string& suffix, const Shape& shape, const Workload& work) {
  add_jump_in("range_end" + suffix, shape.dims(), work.range_ends);
  add_jump_in("gap" + suffix, shape.dims(), work.gaps);
  add("jump_out" + suffix, shape.dims(), work.inside,
      [](const Call& call) { return jump_out(call.box, call.from); });
  add_codec("portable" + suffix, &portable_codec(), &shape, work);
  add_codec("bmi2" + suffix, bmi2_codec(), &shape, work);
}

}  // namespace
}  // namespace zrefine

int main(int argc, char** argv) {
  using namespace zrefine;
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 2;

  // Nothing in a deque moves as it grows.
  std::deque<Shape> shapes;
  std::deque<Workload> workloads;
  for (int dims = 1; dims <= kMaxDims; ++dims) {
    const Workload& work = workloads.emplace_back(make_workload(Shape::of(dims)));
    if (!baseline_agrees(work.range_ends) || !baseline_agrees(work.gaps) ||
        !baseline_agrees(work.inside)) {
      std::fprintf(stderr, "jump_in and the baseline disagree in %d dimensions\n", dims);
      return 1;
    }
    add_ours("", Shape::of(dims), work);
    add_bigmin("range_end", dims, work.range_ends);
    add_bigmin("gap", dims, work.gaps);
    if (dims == 1) continue;
    const Shape& irregular = shapes.emplace_back(irregular_shape(dims));
    add_ours("_irregular", irregular, workloads.emplace_back(make_workload(irregular)));
  }
  benchmark::RunSpecifiedBenchmarks();
  benchmark::Shutdown();
}
