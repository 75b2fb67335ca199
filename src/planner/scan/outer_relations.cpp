#include "planner/scan/outer_relations.h"

#include "planner/clauses/scan_match.h"
#include "planner/scan/demand.h"

extern "C" {
#include "access/htup_details.h"
#include "catalog/pg_class.h"
#include "optimizer/appendinfo.h"
#include "optimizer/cost.h"
#include "optimizer/pathnode.h"
#include "optimizer/paths.h"
#include "optimizer/restrictinfo.h"
#include "utils/syscache.h"
}

namespace zrefine {
namespace {

// Unions double the list with each relation, so only the first few get them.
constexpr int kMaxCombined = 16;

List* add_new(List* sets, Relids set) {
  for (const auto* known : Each<Bitmapset>(sets)) {
    if (bms_equal(known, set)) return sets;
  }
  return lappend(sets, set);
}

struct Wanted {
  const ZIndex& index;
  /// Index columns up to the key come first, then the dimensions.
  int position;
};

bool is_wanted(PlannerInfo* root, RelOptInfo* /*rel*/, EquivalenceClass* /*equals*/,
               EquivalenceMember* member, void* argument) {
  const auto& [index, position] = *static_cast<const Wanted*>(argument);
  Node* value = as_node(member->em_expr);
  if (position <= index.column) return match_index_to_operand(value, position, index.info);
  return bounds_dimension(root, index, value, position - index.column - 1);
}

List* join_clauses(PlannerInfo* root, const ZIndex& index) {
  RelOptInfo* rel = index.info->rel;
  List* clauses = NIL;
  for (auto* clause : Each<RestrictInfo>(rel->joininfo)) {
    if (join_clause_is_movable_to(clause, rel)) clauses = lappend(clauses, clause);
  }
  if (!rel->has_eclass_joins) return clauses;
  // The server derives no condition for an index from `x = coalesce(other.x, x)`.
  for (int i = -1; (i = bms_next_member(rel->eclass_indexes, i)) >= 0;) {
    for (auto* clause :
         Each<RestrictInfo>(nth<EquivalenceClass>(root->eq_classes, i)->ec_sources)) {
      if (!clause->can_join && bms_membership(clause->clause_relids) == BMS_MULTIPLE &&
          join_clause_is_movable_to(clause, rel)) {
        clauses = lappend(clauses, clause);
      }
    }
  }
  // Equalities are not among the join clauses until someone asks for them.
  for (int position = 0; position <= index.column + index.dims; ++position) {
    if (position == index.column) continue;
    Wanted wanted{index, position};
    clauses = list_concat(clauses, generate_implied_equalities_for_column(
                                       root, rel, is_wanted, &wanted, rel->lateral_referencers));
  }
  return clauses;
}

/// The clauses of a partitioned table, as they read in one of its partitions.
List* translate(PlannerInfo* root, const RelOptInfo* rel, List* clauses) {
  if (rel->reloptkind == RELOPT_BASEREL) return clauses;
  AppendRelInfo* link = root->append_rel_array[rel->relid];
  List* in_parent = translate(root, root->simple_rel_array[link->parent_relid], clauses);
  return reinterpret_cast<List*>(adjust_appendrel_attrs(root, as_node(in_parent), 1, &link));
}

bool has_known_size(const RangeTblEntry* entry) {
  if (entry->rtekind != RTE_RELATION) return entry->rtekind == RTE_VALUES;
  HeapTuple row = SearchSysCache1(RELOID, ObjectIdGetDatum(entry->relid));
  if (!HeapTupleIsValid(row)) return false;
  const bool is_counted = reinterpret_cast<Form_pg_class>(GETSTRUCT(row))->reltuples >= 0;
  ReleaseSysCache(row);
  return is_counted;
}

}  // namespace

ParamPathInfo* parameters_for(PlannerInfo* root, RelOptInfo* rel, Relids outer) {
  RelOptInfo* whole = whole_table(root, rel);
  if (bms_is_empty(outer) || whole == rel || whole->part_scheme == nullptr ||
      find_param_path_info(rel, outer) != nullptr) {
    return get_baserel_parampathinfo(root, rel, outer);
  }
  // To derive a partition's equalities, the server would go through those of all the others.
  auto* parameters = make<ParamPathInfo>(*get_baserel_parampathinfo(root, whole, outer));
  parameters->ppi_clauses = translate(root, rel, parameters->ppi_clauses);
  parameters->ppi_rows = get_parameterized_baserel_size(root, rel, parameters->ppi_clauses);
  rel->ppilist = lappend(rel->ppilist, parameters);
  return parameters;
}

List* useful_outer_relations(PlannerInfo* root, const ZIndex& index) {
  const RelOptInfo* rel = index.info->rel;
  List* sets = lappend(NIL, rel->lateral_relids);
  Relids all = rel->lateral_relids;
  for (auto* clause : Each<RestrictInfo>(join_clauses(root, index))) {
    if (!narrows_scan(root, index, clause)) continue;
    Relids outer = bms_difference(clause->clause_relids, rel->relids);
    const int combined = list_length(sets) < kMaxCombined ? list_length(sets) : 1;
    for (int i = 0; i < combined; ++i) {
      sets = add_new(sets, bms_union(nth<Bitmapset>(sets, i), outer));
    }
    all = bms_union(all, outer);
  }
  return add_new(sets, all);
}

double estimate_loops(PlannerInfo* root, Relids outer) {
  // The join order is not known yet. Like the server, expect as many as the smallest has rows.
  double loops = 0;
  for (int id = bms_next_member(outer, -1); id >= 0; id = bms_next_member(outer, id)) {
    const RelOptInfo* rel = id < root->simple_rel_array_size ? root->simple_rel_array[id] : nullptr;
    if (rel != nullptr && rel->rows > 0 && (loops == 0 || rel->rows < loops)) loops = rel->rows;
  }
  return std::max(loops, 1.0);
}

double fewest_loops(PlannerInfo* root, const RelOptInfo* rel, Relids outer) {
  for (int id = bms_next_member(outer, -1); id >= 0; id = bms_next_member(outer, id)) {
    if (root->simple_rel_array[id] != nullptr && !has_known_size(root->simple_rte_array[id]))
      return 1;
  }
  return estimate_loops(root, bms_difference(root->all_baserels, whole_table(root, rel)->relids));
}

bool has_equality(const List* clauses) {
  for (const auto* clause : Each<RestrictInfo>(clauses)) {
    if (clause->mergeopfamilies != NIL || OidIsValid(clause->hashjoinoperator)) return true;
  }
  return false;
}

}  // namespace zrefine
