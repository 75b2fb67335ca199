#include "planner/scan/paths.h"

#include "pg/versions.h"
#include "planner/range_join/estimates.h"
#include "planner/scan/all_pairs.h"
#include "planner/scan/outer_relations.h"
#include "planner/scan/precedents.h"
#include "planner/scan/rows.h"

extern "C" {
#include "optimizer/optimizer.h"
#include "optimizer/pathnode.h"
}

namespace zrefine {
namespace {

// With more relations, planning a prepared statement anew for each run would take too long.
constexpr int kManyRelations = 100;

/// A scan of one index with values from one set of other relations.
struct Candidate {
  /// A position among the table's ZIndexes.
  int index;
  Relids outer;
  ParamPathInfo* parameters;
  ScanChoice choice;
  const ScanEstimate* estimate = nullptr;
  std::optional<Offer> offer = std::nullopt;
};

/// Whether another index finds the rows in about two pages, which leaves nothing to gain. A
/// spatial index is expected to wherever its window is small, however many points crowd there.
bool has_direct_path(const RelOptInfo* rel, Relids outer) {
  for (auto* path : Each<Path>(rel->pathlist)) {
    const IndexPath* index = NODE_AS(IndexPath, path);
    if (index != nullptr && !index->indexinfo->amcanorderbyop &&
        bms_is_subset(PATH_REQ_OUTER(path), outer) && !is_disabled(path) &&
        path->total_cost <= 2 * random_page_cost + 1 &&
        (path->param_info == nullptr ||
         (path->rows == 1 && has_equality(path->param_info->ppi_clauses)))) {
      return true;
    }
  }
  return false;
}

int by_total_cost(const ListCell* a, const ListCell* b) {
  return compare_path_costs(static_cast<Path*>(lfirst(a)), static_cast<Path*>(lfirst(b)),
                            TOTAL_COST);
}

/// Chooses the ZScans of one table, and makes their paths.
class TablePlanner {
 public:
  TablePlanner(PlannerInfo* root, RelOptInfo* rel, const List* indexes, const List* range_joins)
      : root_(root), rel_(rel), indexes_(indexes), range_joins_(range_joins) {}

  /// Each sets the candidates' offers, and corrects the table's rows.
  Ruling decide();
  void follow(const Ruling& precedent);

  /// Adds the partial paths to the table, and returns the others.
  List* make_paths() const;

 private:
  /// Null if the clauses give the index nothing to do.
  Candidate* add_candidate(int index, Relids outer, const OrderMatch* order);
  const Candidate* add_candidates(int index, Relids outer, const OrderMatch* order);
  void keep_faster_order();
  void keep_semi_join_searching();

  PlannerInfo* root_;
  RelOptInfo* rel_;
  const List* indexes_;
  const List* range_joins_;
  List* candidates_ = NIL;
  std::optional<RowCorrection> correction_;
};

Candidate* TablePlanner::add_candidate(int index, Relids outer, const OrderMatch* order) {
  ParamPathInfo* parameters = parameters_for(root_, rel_, outer);
  if (parameters != nullptr) {
    correct_rows(range_joins_, parameters);
    // A join that hardly narrows the table is not worth a look, if another finds its rows by key.
    if (parameters->ppi_rows > rel_->tuples / 4 && has_direct_path(rel_, root_->all_baserels)) {
      return nullptr;
    }
  }
  ScanChoice choice{*nth<ZIndex>(indexes_, index), rel_->reltarget->exprs, order};
  choice.match_clauses(root_, parameters != nullptr ? list_concat_copy(rel_->baserestrictinfo,
                                                                       parameters->ppi_clauses)
                                                    : rel_->baserestrictinfo);
  if (choice.match == nullptr) return nullptr;
  auto* candidate = make<Candidate>(Candidate{index, outer, parameters, choice});
  candidates_ = lappend(candidates_, candidate);
  return candidate;
}

/// A scan in no order and one in `order`, which share an estimate. Returns either, or null.
const Candidate* TablePlanner::add_candidates(int index, Relids outer, const OrderMatch* order) {
  if (has_direct_path(rel_, outer)) return nullptr;
  Candidate* unordered = add_candidate(index, outer, nullptr);
  Candidate* ordered = order != nullptr ? add_candidate(index, outer, order) : nullptr;
  Candidate* any = unordered != nullptr ? unordered : ordered;
  if (any == nullptr) return nullptr;
  any->estimate = make<ScanEstimate>(
      estimate_size(root_, any->choice.index, *any->choice.match, order, range_joins_));
  if (ordered != nullptr) ordered->estimate = any->estimate;
  return any;
}

/// Where the query takes this table's first rows in order, the times decide between our own scans.
/// Their costs have been made to fit the server's, and no longer compare with each other.
void TablePlanner::keep_faster_order() {
  const Candidate* fastest = nullptr;
  for (const auto* one : Each<Candidate>(candidates_)) {
    if (!one->offer || one->offer->time == 0) continue;
    if (fastest == nullptr || one->offer->time < fastest->offer->time) fastest = one;
  }
  for (auto* one : Each<Candidate>(candidates_)) {
    const bool is_ordered = one->choice.order != nullptr;
    const bool loses = fastest != nullptr && is_ordered != (fastest->choice.order != nullptr);
    if (is_ordered ? loses && enable_sort : loses || finds_extreme(root_)) one->offer.reset();
  }
}

/// Withholds the scans without the join's bounds, from an index whose order would delay each match.
void TablePlanner::keep_semi_join_searching() {
  constexpr double kFewRows = 100;
  for (const auto* search : Each<Candidate>(candidates_)) {
    if (!stops_at_bunched_match(root_, rel_, search->parameters)) continue;
    for (auto* one : Each<Candidate>(candidates_)) {
      if (one->index == search->index && one->parameters == nullptr &&
          one->estimate->hoped.matches > kFewRows) {
        one->offer.reset();
      }
    }
  }
}

Ruling TablePlanner::decide() {
  Ruling ruling;
  int most_boxes = 0;
  for (int i = 0; i < list_length(indexes_); ++i) {
    const ZIndex& index = *nth<ZIndex>(indexes_, i);
    const OrderMatch* order = match_order(root_, index);
    if (order == nullptr && finds_extreme(root_)) continue;
    for (auto* outer : Each<Bitmapset>(useful_outer_relations(root_, index))) {
      const bool is_own = bms_equal(outer, rel_->lateral_relids);
      const Candidate* candidate = add_candidates(i, outer, is_own ? order : nullptr);
      if (candidate == nullptr) continue;
      // The index that serves most of the table's own conditions has the word on its rows. A range
      // join's estimates are relative to the rows as they were.
      const int boxes = candidate->choice.match->boxes.size();
      if (candidate->estimate->row_factor && range_joins_ == NIL && is_own && boxes > most_boxes) {
        most_boxes = boxes;
        ruling.row_factor = candidate->estimate->row_factor;
      }
    }
  }
  ruling.has_candidates = candidates_ != NIL;
  if (ruling.row_factor) correction_.emplace(root_, rel_, *ruling.row_factor);
  for (auto* one : Each<Candidate>(candidates_)) {
    one->offer = make_offer(root_, one->choice, one->parameters, *one->estimate, range_joins_);
  }
  keep_faster_order();
  keep_semi_join_searching();
  for (const auto* one : Each<Candidate>(candidates_)) {
    if (!one->offer) continue;
    ruling.entries.push_back({one->index, one->outer, one->choice.order != nullptr, *one->offer});
  }
  return ruling;
}

void TablePlanner::follow(const Ruling& precedent) {
  for (const Ruling::Entry& entry : precedent.entries) {
    if (entry.index >= list_length(indexes_)) continue;
    const OrderMatch* order =
        entry.is_ordered ? match_order(root_, *nth<ZIndex>(indexes_, entry.index)) : nullptr;
    if (entry.is_ordered && order == nullptr) continue;
    if (Candidate* candidate = add_candidate(entry.index, entry.outer, order)) {
      candidate->offer = entry.offer;
      if (candidate->choice.match->prefix_has_list || !rel_->consider_parallel) {
        candidate->offer->workers = 0;
      }
    }
  }
  if (precedent.row_factor) correction_.emplace(root_, rel_, *precedent.row_factor);
}

List* TablePlanner::make_paths() const {
  List* paths = NIL;
  bool replaces_incumbent = false;
  for (auto* candidate : Each<Candidate>(candidates_)) {
    if (!candidate->offer) continue;
    const Offer& offer = *candidate->offer;
    candidate->choice.stakes = offer.stakes;
    replaces_incumbent |= bms_equal(candidate->outer, rel_->lateral_relids);
    Path* serial = make_path(candidate->choice, candidate->parameters, offer.cost, 0);
    paths = lappend(paths, serial);
    if (offer.workers == 0) continue;
    Path* partial = make_path(candidate->choice, nullptr, offer.cost, offer.workers);
    Cost most = offer.most_with_workers;
    // Of a partition whose serial path is the cheaper, a parallel plan divides the whole cost among
    // its workers, pages and all. It would then start them for a millisecond's work.
    if (rel_->reloptkind == RELOPT_OTHER_MEMBER_REL && !offer.is_long) {
      most = std::min(most, serial->total_cost * 0.999);
    }
    partial->total_cost = std::min(partial->total_cost + offer.worker_overhead, most);
    partial->startup_cost = std::min(partial->startup_cost, partial->total_cost);
    add_partial_path(rel_, partial);
  }
  if (correction_ && !replaces_incumbent) {
    correction_->keep_incumbent();
    list_sort(rel_->pathlist, by_total_cost);
  }
  return paths;
}

/// Only a TID scan can evaluate WHERE CURRENT OF.
bool follows_cursor(const RelOptInfo* rel) {
  for (const auto* clause : Each<RestrictInfo>(rel->baserestrictinfo)) {
    if (IsA(clause->clause, CurrentOfExpr)) return true;
  }
  return false;
}

void add_paths(RelOptInfo* rel, const List* paths) {
  // In a join ours must displace none, or it could lose to a path that is worse than those. A
  // semi-join charges ours more than the server's. And to probe a partitioned table, the server
  // needs a path for each partition that it can add the loop's clauses to, which it cannot to ours.
  const bool keeps_all = rel->joininfo != NIL || rel->has_eclass_joins;
  List* earlier = keeps_all ? std::exchange(rel->pathlist, NIL) : NIL;
  for (auto* path : Each<Path>(paths)) add_path(rel, path);
  if (!keeps_all) return;
  rel->pathlist = list_concat(rel->pathlist, earlier);
  list_sort(rel->pathlist, by_total_cost);
}

}  // namespace

void add_scan_paths(PlannerInfo* root, RelOptInfo* rel, const List* range_joins) {
  Assert(can_use_indexes(root, rel));
  if (has_direct_path(rel, nullptr) || follows_cursor(rel)) return;
  const List* indexes = find_z_indexes(root, rel);
  if (indexes == NIL) return;

  TablePlanner planner(root, rel, indexes, range_joins);
  const Profile profile(root, rel, indexes);
  std::optional<Ruling> ruling = profile.find_precedent();
  if (ruling) {
    planner.follow(*ruling);
  } else {
    profile.set_precedent(ruling.emplace(planner.decide()));
  }
  if (ruling->has_candidates && root->simple_rel_array_size <= kManyRelations) {
    note_possible_scan(root, rel);
  }
  // Only now: add_path frees the paths that a new one displaces, and they were the incumbents.
  if (const List* paths = planner.make_paths()) add_paths(rel, paths);
}

}  // namespace zrefine
