#include "planner/scan/generic_plans.h"

#include "pg/versions.h"
#include "planner/scan/incumbent.h"

extern "C" {
#include "common/hashfn.h"
#include "optimizer/optimizer.h"
#include "optimizer/planner.h"
#include "port/pg_bitutils.h"
#include "utils/plancache.h"
}

namespace zrefine {
namespace {

// A larger join may take longer to plan anew than a better scan would save.
constexpr int kMaxTables = 4;
// In units of random_page_cost. A plan within this runs in about the time that it takes to make.
constexpr double kQuick = 400;
constexpr uint32 kLastFive = 0b11111;

/// Of the statement being planned. An error may leave stale ones, which the next statement ignores.
struct Notes {
  /// The cost of reading all of the tables that a ZScan could.
  Cost full_scans = 0;
  bool has_zscan = false;
  /// See route_of.
  uint32 route = 0;
  /// The server takes that route to its end, so its cost does not rest on where the rows lie.
  bool is_sure = false;
  Stakes stakes;
};

/// What one statement's custom plans were like. The plan cache tells the planner nothing but the
/// text. A mix-up of two statements costs at worst a plan that a choice by cost could have given.
struct History {
  uint32 statement;
  /// A bit for each of the last five, as the same text may be prepared anew for other values.
  uint32 quick_zscans;
  uint32 repaid_planning;
  Cost dearest;
  /// The route of the last one, and how many in a row were sure of it.
  uint32 route;
  int times_sure;
};

planner_hook_type earlier_hook = nullptr;
Notes notes;
std::array<History, 1024> histories{};

/// The text may be a whole script, which must not be read through for each of its statements.
uint32 hash_of(const Query* query, const char* text) {
  constexpr size_t kMaxHashed = 16384;
  const auto* bytes = reinterpret_cast<const unsigned char*>(text);
  return hash_combine(hash_bytes(bytes, static_cast<int>(strnlen(text, kMaxHashed))),
                      query->stmt_location);
}

void remember(uint32 statement, const Notes& made, Cost cost) {
  History& history = histories[statement % histories.size()];
  if (history.statement != statement) history = {statement, kLastFive, 0, 0, 0, 0};
  const auto push = [](uint32& bits, bool bit) { bits = (bits << 1 | bit) & kLastFive; };
  push(history.quick_zscans, made.has_zscan && cost < kQuick * random_page_cost);
  if (std::exchange(history.route, made.route) != made.route) history.times_sure = 0;
  history.times_sure = made.is_sure ? std::min(history.times_sure + 1, 5) : 0;
  history.dearest = std::max(history.dearest, cost);
  push(history.repaid_planning, made.stakes.repays_planning);
}

/// Enough to keep the statement on custom plans, or 0 if the server is to decide.
Cost surcharge(uint32 statement, const Notes& made) {
  History history = histories[statement % histories.size()];
  if (history.statement != statement) history = {statement, 0, 0, 0, 0, 0};
  const bool is_needed =
      made.has_zscan
          ? made.stakes.guesses && (made.stakes.has_rival || history.quick_zscans != kLastFive)
          : pg_popcount32(history.repaid_planning) >= 2 ||
                (history.times_sure == 5 && history.route != made.route);
  return is_needed ? made.full_scans + history.dearest : 0;
}

int count_tables(const PlannedStmt* plan) {
  int tables = -list_length(plan->appendRelations);
  for (const auto* entry : Each<RangeTblEntry>(plan->rtable)) {
    tables += entry->rtekind == RTE_RELATION && entry->relkind != RELKIND_VIEW;
  }
  return tables;
}

/// A function may take just the first row of a sorted query, as SELECT INTO does, and the planner
/// is not told. A plan that needs no sort is then far better than its cost.
bool may_stop_unannounced(const Query* query, ParamListInfo values) {
  return values->paramFetch != nullptr && query->sortClause != NIL && query->limitCount == nullptr;
}

PlannedStmt* plan_statement(Query* query, const char* text, int options, ParamListInfo values) {
  const Notes enclosing = std::exchange(notes, {});
  PlannedStmt* plan = earlier_hook != nullptr ? earlier_hook(query, text, options, values)
                                              : standard_planner(query, text, options, values);
  Notes made = std::exchange(notes, enclosing);
  if (made.full_scans == 0 || text == nullptr || plan_cache_mode != PLAN_CACHE_MODE_AUTO ||
      (options & CURSOR_OPT_GENERIC_PLAN) != 0) {
    return plan;
  }
  if (values != nullptr) {
    if (may_stop_unannounced(query, values)) made.stakes.repays_planning = false;
    made.is_sure &= !plan->parallelModeNeeded && !may_stop_unannounced(query, values);
    remember(hash_of(query, text), made, plan->planTree->total_cost);
  } else if (count_tables(plan) <= kMaxTables) {
    plan->planTree->total_cost += surcharge(hash_of(query, text), made);
  }
  return plan;
}

/// A hash of the indexes that a path searches, or 0 if there are none.
uint32 route_of(Path* path) {
  if (const IndexPath* index = NODE_AS(IndexPath, path)) return index->indexinfo->indexoid;
  if (const BitmapHeapPath* heap = NODE_AS(BitmapHeapPath, path)) return route_of(heap->bitmapqual);
  const BitmapAndPath* all = NODE_AS(BitmapAndPath, path);
  uint32 route = 0;
  for (auto* part : Each<Path>(all != nullptr ? all->bitmapquals : NIL)) route += route_of(part);
  return route;
}

bool has_statement_parameter(Node* expr, void* /*context*/) {
  const Param* parameter = NODE_AS(Param, expr);
  return (parameter != nullptr && parameter->paramkind == PARAM_EXTERN) ||
         any_child(expr, has_statement_parameter);
}

}  // namespace

void watch_generic_plans() { earlier_hook = std::exchange(planner_hook, plan_statement); }

bool awaits_parameters(const PlannerInfo* root, const Forecast& forecast) {
  return root->glob->boundParams == nullptr && forecast.has(Knowledge::kUnknown) &&
         has_statement_parameter(as_node(forecast.operands), nullptr);
}

void note_possible_scan(PlannerInfo* root, const RelOptInfo* rel) {
  const bool is_alone =
      root->parent_root == nullptr && rel->reloptkind == RELOPT_BASEREL && reads_one_table(root);
  if (is_alone) {
    const Demand demand(root, rel, nullptr);
    Path* incumbent = find_incumbent(demand, rel->pathlist, nullptr);
    notes.route = route_of(incumbent);
    notes.is_sure = notes.route != 0 && !demand.stops_early(incumbent) &&
                    root->upper_rels[UPPERREL_GROUP_AGG] == NIL;
  }
  notes.full_scans +=
      rel->pages * seq_page_cost + rel->tuples * (cpu_tuple_cost + cpu_operator_cost);
}

void note_chosen_scan(const Stakes& stakes) {
  notes.has_zscan = true;
  notes.stakes.repays_planning |= stakes.repays_planning;
  notes.stakes.guesses |= stakes.guesses;
  notes.stakes.has_rival |= stakes.guesses && stakes.has_rival;
}

}  // namespace zrefine
