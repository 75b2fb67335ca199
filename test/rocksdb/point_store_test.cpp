#include "point_store.h"

#include <gtest/gtest.h>
#include <rocksdb/env.h>
#include <rocksdb/snapshot.h>

#include <algorithm>
#include <atomic>
#include <random>
#include <thread>

namespace zrocks {
namespace {

using Ids = std::vector<uint64_t>;
using zrefine::Bounds;

std::vector<Search> every_search() {
  std::vector<Search> searches;
  for (const int threads : {1, 3}) {
    searches.push_back({Method::kUnrefined, 1, threads});
    searches.push_back({Method::kJumpIn, 1, threads});
    for (const uint32_t ranges : {1, 40}) {
      searches.push_back({Method::kWidened, ranges, threads});
      searches.push_back({Method::kCover, ranges, threads});
    }
  }
  return searches;
}

Ids brute_force(const std::vector<Entry>& entries, int dims, const Bounds& bounds) {
  Ids ids;
  for (const auto& [point, id] : entries) {
    int dim = 0;
    while (dim < dims && bounds[dim].lo <= point[dim] && point[dim] <= bounds[dim].hi) ++dim;
    if (dim == dims) ids.push_back(id);
  }
  std::sort(ids.begin(), ids.end());
  return ids;
}

class PointStoreTest : public testing::Test {
 protected:
  rocksdb::Status open(int dims, const std::string& path = "/store") {
    rocksdb::Options options;
    options.env = env_.get();
    store_.reset();
    return PointStore::open(path, dims, options, &store_);
  }

  Ids find(const Bounds& bounds, const Search& search = {}) {
    Ids ids;
    EXPECT_TRUE(store_->find(bounds, search, &ids).ok());
    std::sort(ids.begin(), ids.end());
    return ids;
  }

  /// Mostly near zero, where points repeat; sometimes on an edge of the domain.
  int32_t coordinate(int dims) {
    const auto& shape = zrefine::Shape::of(dims);
    if (random_() % 16 == 0) return random_() % 2 ? shape.min_coordinate() : shape.max_coordinate();
    const int reach = std::min(20, shape.max_coordinate());
    return static_cast<int32_t>(random_() % (2 * reach + 1)) - reach;
  }

  std::vector<Entry> random_entries(int dims, int count) {
    std::vector<Entry> entries(count);
    for (Entry& entry : entries) {
      for (int dim = 0; dim < dims; ++dim) entry.point[dim] = coordinate(dims);
      entry.id = random_();
    }
    return entries;
  }

  /// Leaves enough sides open that boxes of many dimensions hold points too.
  Bounds random_bounds(int dims) {
    Bounds bounds;
    for (int dim = 0; dim < dims; ++dim) {
      if (random_() % (dims + 1) > 2) continue;
      bounds[dim] = {coordinate(dims), coordinate(dims)};
      if (bounds[dim].lo > bounds[dim].hi) std::swap(bounds[dim].lo, bounds[dim].hi);
    }
    return bounds;
  }

  std::mt19937_64 random_{7};
  std::unique_ptr<rocksdb::Env> env_{rocksdb::NewMemEnv(rocksdb::Env::Default())};
  std::unique_ptr<PointStore> store_;
};

TEST_F(PointStoreTest, EverySearchEqualsBruteForce) {
  for (const int dims : {1, 2, 3, 6, 9, 16}) {
    ASSERT_TRUE(open(dims, "/store" + std::to_string(dims)).ok());
    // Some entries are in a file, some in memory, and some in the file are deleted.
    auto entries = random_entries(dims, 1500);
    const auto deleted = random_entries(dims, 300);
    ASSERT_TRUE(store_->put(deleted).ok());
    ASSERT_TRUE(store_->put({entries.begin(), entries.begin() + 1000}).ok());
    ASSERT_TRUE(store_->db().Flush({}).ok());
    ASSERT_TRUE(store_->put({entries.begin() + 1000, entries.end()}).ok());
    ASSERT_TRUE(store_->erase(deleted).ok());

    size_t found = 0;
    for (int box = 0; box < 20; ++box) {
      const Bounds bounds = random_bounds(dims);
      const Ids expected = brute_force(entries, dims, bounds);
      found += expected.size();
      for (const Search& search : every_search()) {
        ASSERT_EQ(find(bounds, search), expected)
            << dims << "D, box " << box << ", method " << static_cast<int>(search.method);
      }
    }
    EXPECT_GT(found, entries.size()) << dims;
  }
}

TEST_F(PointStoreTest, KeepsEqualPointsApartAtBothEndsOfTheKeySpace) {
  ASSERT_TRUE(open(3).ok());
  const Ids ids = {0, 1, ~uint64_t{0}};
  for (const int32_t c : {-(1 << 20), -1, (1 << 20) - 1}) {
    for (const uint64_t id : ids) ASSERT_TRUE(store_->put({{{c, c, c}, id}}).ok());
    for (const Search& search : every_search()) {
      EXPECT_EQ(find({{{c, c}, {c, c}, {c, c}}}, search), ids) << c;
    }
  }
  EXPECT_EQ(find({}).size(), 9U);
  EXPECT_EQ(find({{{5, 4}}}), Ids{});
}

TEST_F(PointStoreTest, ReadsTheSnapshotThatItIsGiven) {
  ASSERT_TRUE(open(2).ok());
  const auto entries = random_entries(2, 200);
  ASSERT_TRUE(store_->put(entries).ok());
  rocksdb::ManagedSnapshot snapshot(&store_->db());
  ASSERT_TRUE(store_->erase(entries).ok());
  for (Search search : every_search()) {
    EXPECT_EQ(find({}, search), Ids{});
    search.snapshot = snapshot.snapshot();
    EXPECT_EQ(find({}, search), brute_force(entries, 2, {}));
  }
}

TEST_F(PointStoreTest, ThreadsSeeABatchWholeOrNotAtAll) {
  ASSERT_TRUE(open(2).ok());
  std::atomic<bool> done = false;
  std::thread writer([&] {
    for (int batch = 0; batch < 300; ++batch) {
      EXPECT_TRUE(store_->put(random_entries(2, 50)).ok());
      std::this_thread::yield();
    }
    done = true;
  });
  while (!done) EXPECT_EQ(find({}, {Method::kJumpIn, 1, 4}).size() % 50, 0U);
  writer.join();
  EXPECT_EQ(find({}).size(), 300U * 50);
}

TEST_F(PointStoreTest, RefusesBadInput) {
  EXPECT_TRUE(open(0).IsInvalidArgument());
  EXPECT_TRUE(open(17).IsInvalidArgument());
  ASSERT_TRUE(open(6).ok());
  EXPECT_TRUE(store_->put({{{511}, 1}, {{512}, 2}}).IsInvalidArgument());
  EXPECT_EQ(find({}), Ids{});
  Ids ids;
  EXPECT_TRUE(store_->find({}, {Method::kCover, 0}, &ids).IsInvalidArgument());
  EXPECT_TRUE(store_->find({}, {Method::kJumpIn, 1, 0}, &ids).IsInvalidArgument());
  EXPECT_TRUE(open(5).IsInvalidArgument());
  EXPECT_TRUE(open(6).ok());
}

TEST_F(PointStoreTest, AForeignKeyGivesAnErrorAndNoPartialAnswer) {
  ASSERT_TRUE(open(2).ok());
  ASSERT_TRUE(store_->put(random_entries(2, 200)).ok());
  ASSERT_TRUE(store_->db().Put({}, "\x20 not a point", "").ok());
  for (const Search& search : every_search()) {
    Ids ids;
    EXPECT_TRUE(store_->find({}, search, &ids).IsCorruption());
    EXPECT_EQ(ids, Ids{});
  }
}

}  // namespace
}  // namespace zrocks
