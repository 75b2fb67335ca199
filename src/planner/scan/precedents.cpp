#include "planner/scan/precedents.h"

#include "pg/planning_memo.h"
#include "pg/versions.h"
#include "planner/scan/demand.h"

extern "C" {
#include "common/hashfn.h"
}

namespace zrefine {
namespace {

constexpr double kMaxRatio = 1.3;
// Only the latest are looked through, so that the search does not grow with the partitions.
constexpr int kSearched = 64;

struct Precedent {
  Profile profile;
  Ruling ruling;
};

}  // namespace

Profile::Profile(const PlannerInfo* root, const RelOptInfo* rel, const List* indexes)
    : root_(root) {
  const RelOptInfo* parent = whole_table(root, rel);
  // The arms of a UNION ALL have nothing in common.
  if (parent == rel || parent->rtekind != RTE_RELATION) return;
  const Path* cheapest = nullptr;
  for (const auto* path : Each<Path>(rel->pathlist)) {
    if (cheapest == nullptr && bms_equal(PATH_REQ_OUTER(path), rel->lateral_relids))
      cheapest = path;
  }
  if (cheapest == nullptr || is_disabled(cheapest)) return;
  parent_ = parent;

  const auto add = [&](uint32 number) { layout_ = hash_combine(layout_, number); };
  add(cheapest->pathtype);
  add(list_length(rel->baserestrictinfo));
  add(list_length(rel->indexlist));
  add(rel->rel_parallel_workers);
  double index_pages = 0;
  for (const auto* index : Each<ZIndex>(indexes)) {
    index_pages += index->info->pages;
    add(index->column);
    add(index->info->ncolumns);
    add(static_cast<uint32>(index->kind));
    for (int dim = 0; dim < index->dims; ++dim) {
      const Var* column = NODE_AS(Var, index->dimensions[dim].value);
      add(column != nullptr ? column->varattno : 0);
    }
  }
  // The added numbers keep small figures, which are mostly chance, from telling partitions apart.
  sizes_ = {cheapest->total_cost + 1e-3, rel->rows + 20, rel->tuples + 100, index_pages + 4,
            rel->allvisfrac + 1};
}

bool Profile::is_like(const Profile& other) const {
  const auto are_near = [](double a, double b) { return a <= b * kMaxRatio && b <= a * kMaxRatio; };
  return parent_ == other.parent_ && layout_ == other.layout_ &&
         std::equal(sizes_.begin(), sizes_.end(), other.sizes_.begin(), are_near);
}

std::optional<Ruling> Profile::find_precedent() const {
  if (parent_ == nullptr) return std::nullopt;
  const auto& known = planning_memo<Vector<Precedent>>(root_);
  for (int i = known.size() - 1; i >= std::max(known.size() - kSearched, 0); --i) {
    if (!is_like(known[i].profile)) continue;
    const double scale = sizes_[0] / known[i].profile.sizes_[0];
    Ruling ruling = known[i].ruling;
    ruling.entries = {};
    for (Ruling::Entry entry : known[i].ruling.entries) {
      // The server's path that was measured is no guide to the cost of a nested loop's probe.
      if (entry.outer == nullptr) entry.offer.cost = entry.offer.cost.times(scale);
      entry.offer.most_with_workers *= scale;
      ruling.entries.push_back(entry);
    }
    return ruling;
  }
  return std::nullopt;
}

void Profile::set_precedent(const Ruling& ruling) const {
  if (parent_ != nullptr) planning_memo<Vector<Precedent>>(root_).push_back({*this, ruling});
}

}  // namespace zrefine
