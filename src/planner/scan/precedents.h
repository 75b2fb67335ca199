// Lets a partition take over what was decided for another that is much like it.
//
// Finding the useful outer relations takes the server longer the more partitions there are, and an
// estimate reads pages of the index. Only costs are taken over: each partition's clauses are still
// matched with its own index.
#pragma once

#include "planner/scan/offer.h"

namespace zrefine {

/// What was decided for one table.
struct Ruling {
  struct Entry {
    /// A position among the table's ZIndexes.
    int index;
    Relids outer;
    bool is_ordered;
    Offer offer;
  };

  Vector<Entry> entries;
  /// See ScanEstimate.
  std::optional<double> row_factor;
  /// Whether any index could serve, even if none is offered.
  bool has_candidates = false;
};

/// What makes two partitions alike. Take it before the table's rows are corrected.
class Profile {
 public:
  /// `indexes` are the table's ZIndexes.
  Profile(const PlannerInfo* root, const RelOptInfo* rel, const List* indexes);

  /// With its costs scaled to this partition.
  std::optional<Ruling> find_precedent() const;
  void set_precedent(const Ruling& ruling) const;

 private:
  bool is_like(const Profile& other) const;

  const PlannerInfo* root_;
  /// The partitioned table, or null where this one can have no precedent.
  const RelOptInfo* parent_ = nullptr;
  /// A hash of what must be equal.
  uint32 layout_ = 0;
  /// What must be about equal. The first is the cost of the server's cheapest path.
  std::array<double, 5> sizes_{};
};

}  // namespace zrefine
