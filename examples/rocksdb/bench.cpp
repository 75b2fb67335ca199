// Times each method on uniform points, and prints a Markdown table. examples/rocksdb/run starts it.
#include <rocksdb/cache.h>
#include <rocksdb/table.h>

#include <algorithm>
#include <charconv>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <random>
#include <utility>

#include "core/codec.h"
#include "point_store.h"

namespace zrocks {
namespace {

// The paper's data: each coordinate is one of -512 to 511.
constexpr int kSide = 1024;
constexpr int kMostDims = 6;
constexpr int kBoxes = 20;
constexpr int kRounds = 3;
constexpr std::array kSelectivities = {1e-6, 1e-4, 1e-2};

struct Contender {
  const char* name;
  Search search;
};

// The first gives the answers that the others must match. It is slow, so it runs only once.
constexpr std::array<Contender, 7> kContenders = {{
    {"unrefined range", {Method::kUnrefined}},
    {"widened ranges", {Method::kWidened}},
    {"widened ranges, 2 threads", {Method::kWidened, 500, 2}},
    {"cover", {Method::kCover}},
    {"cover, 2 threads", {Method::kCover, 500, 2}},
    {"jump-in", {Method::kJumpIn}},
    {"jump-in, 2 threads", {Method::kJumpIn, 500, 2}},
}};

void require(const rocksdb::Status& status) {
  if (status.ok()) return;
  std::fprintf(stderr, "%s\n", status.ToString().c_str());
  std::exit(1);
}

std::unique_ptr<PointStore> load(const char* path, int dims, uint64_t points) {
  rocksdb::BlockBasedTableOptions table;
  table.block_cache = rocksdb::NewLRUCache(std::max<uint64_t>(points * 64, 64 << 20));
  rocksdb::Options options;
  options.table_factory.reset(rocksdb::NewBlockBasedTableFactory(table));
  options.compression = rocksdb::kNoCompression;
  options.error_if_exists = true;
  std::unique_ptr<PointStore> store;
  require(PointStore::open(path, dims, options, &store));

  // In key order, only because that loads several times faster.
  const auto& shape = zrefine::Shape::of(dims);
  std::mt19937_64 random(dims);
  std::vector<std::pair<zrefine::Key, uint64_t>> keys(points);
  for (uint64_t id = 0; id < points; ++id) {
    zrefine::Cell cell{};
    for (int dim = 0; dim < dims; ++dim) {
      cell[dim] = shape.bias(static_cast<int>(random() % kSide) - kSide / 2);
    }
    keys[id] = {encode(shape, cell), id};
  }
  std::sort(keys.begin(), keys.end());

  std::vector<Entry> batch;
  for (const auto& [key, id] : keys) {
    const zrefine::Cell cell = decode(shape, key);
    batch.push_back({{}, id});
    for (int dim = 0; dim < dims; ++dim) batch.back().point[dim] = shape.unbias(cell[dim]);
    if (batch.size() == 10'000) require(store->put(std::exchange(batch, {})));
  }
  require(store->put(batch));
  require(store->db().CompactRange({}, nullptr, nullptr));

  // Fills the block cache.
  std::vector<uint64_t> ids;
  require(store->find({}, {}, &ids));
  return store;
}

std::vector<zrefine::Bounds> cubes(int dims, double selectivity) {
  const int64_t side = std::max(1L, std::lround(kSide * std::pow(selectivity, 1.0 / dims)));
  std::mt19937_64 random(side);
  std::vector<zrefine::Bounds> boxes(kBoxes);
  for (auto& box : boxes) {
    for (int dim = 0; dim < dims; ++dim) {
      box[dim].lo = static_cast<int64_t>(random() % (kSide + 1 - side)) - kSide / 2;
      box[dim].hi = box[dim].lo + side - 1;
    }
  }
  return boxes;
}

/// For each contender, the mean milliseconds a box in its median round.
std::vector<double> race(const PointStore& store, const std::vector<zrefine::Bounds>& boxes) {
  std::vector<std::vector<uint64_t>> answers(kBoxes);
  std::vector<std::vector<double>> rounds(kContenders.size());
  for (int round = 0; round < kRounds; ++round) {
    for (size_t who = round == 0 ? 0 : 1; who < kContenders.size(); ++who) {
      std::chrono::duration<double, std::milli> time{};
      for (int box = 0; box < kBoxes; ++box) {
        std::vector<uint64_t> ids;
        const auto start = std::chrono::steady_clock::now();
        require(store.find(boxes[box], kContenders[who].search, &ids));
        time += std::chrono::steady_clock::now() - start;
        if (who == 0) answers[box] = ids;
        if (ids != answers[box])
          require(rocksdb::Status::Aborted("wrong ids", kContenders[who].name));
      }
      rounds[who].push_back(time.count() / kBoxes);
    }
  }
  std::vector<double> medians;
  for (auto& times : rounds) {
    std::sort(times.begin(), times.end());
    medians.push_back(times[times.size() / 2]);
  }
  return medians;
}

uint64_t number(const char* name, const char* text, uint64_t most) {
  const char* end = text + std::strlen(text);
  uint64_t value = 0;
  if (std::from_chars(text, end, value).ptr == end && value >= 1 && value <= most) return value;
  std::fprintf(stderr, "%s must be a whole number from 1 to %s, not '%s'\n", name,
               std::to_string(most).c_str(), text);
  std::exit(2);
}

}  // namespace
}  // namespace zrocks

int main(int argc, char** argv) {
  using namespace zrocks;
  if (argc != 4) {
    std::fprintf(stderr, "Usage: %s NEW_DIRECTORY POINTS DIMS\n", argv[0]);
    return 2;
  }
  const uint64_t points = number("POINTS", argv[2], 200'000'000);
  const int dims = static_cast<int>(number("DIMS", argv[3], kMostDims));
  const auto store = load(argv[1], dims, points);

  std::vector<std::vector<double>> columns;
  std::printf("| %dD, ms |", dims);
  for (const double selectivity : kSelectivities) {
    columns.push_back(race(*store, cubes(dims, selectivity)));
    std::printf(" 1e%ld |", std::lround(std::log10(selectivity)));
  }
  std::printf("\n|---|--:|--:|--:|\n");
  for (size_t who = 0; who < kContenders.size(); ++who) {
    std::printf("| %s |", kContenders[who].name);
    for (const auto& column : columns) {
      std::printf(column[who] < 100 ? " %.3g |" : " %.0f |", column[who]);
    }
    std::printf("\n");
  }
}
