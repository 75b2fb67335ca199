// The part of BoxMatcher for clauses that are not written as a box, but imply one.
#include "keyspec/formula.h"
#include "links/chain.h"
#include "pg/versions.h"
#include "planner/clauses/box_clauses.h"
#include "planner/clauses/implied.h"
#include "planner/clauses/readings.h"
#include "planner/clauses/scores.h"
#include "types/ruler.h"

extern "C" {
#include "access/sysattr.h"
#include "catalog/pg_operator.h"
#include "catalog/pg_type.h"
#include "optimizer/clauses.h"
#include "optimizer/optimizer.h"
#include "port/pg_bitutils.h"
#include "utils/lsyscache.h"
#include "utils/typcache.h"
}

namespace zrefine {
namespace {

// For one clause. Choices within choices multiply.
constexpr int kMaxRewrites = 100;

/// Finds the ways through links from an expression down to dimensions.
class ChainFinder {
 public:
  struct Found {
    int dim;
    Vector<Reading> links;
  };

  /// `strategy` compares the expression, or is InvalidStrategy if that is the clause itself.
  ChainFinder(PlannerInfo* root, const ZIndex& index, int strategy)
      : root_(root), index_(index), strategy_(strategy) {}

  void descend(Node* expr) {
    if (path_.size() == kMaxLinks) return;
    for (const Reading& reading : readings_of(root_, index_.info->rel, expr)) follow(reading);
  }

  void follow(const Reading& reading) {
    const Link& link = reading.link;
    if (!is_useful(link)) return;
    path_.push_back(reading);
    if (const auto dim = index_.dimension_of(reading.argument)) {
      if (have_same_numbers(index_.dimensions[*dim].type, link.argument_type)) add_path(*dim);
    } else {
      descend(reading.argument);
    }
    path_.truncate(path_.size() - 1);
  }

  const Vector<Found>& found() const { return found_; }

  static bool have_same_numbers(Oid a, Oid b) {
    const ColumnType* one = find_type(a);
    const ColumnType* other = find_type(b);
    return one != nullptr && other != nullptr && one->has_number() && one->family == other->family;
  }

 private:
  bool is_useful(const Link& link) const {
    // Such a link knows only where its test is true.
    if ((link.result_type == BOOLOID) != (strategy_ == InvalidStrategy && path_.empty()))
      return false;
    const bool needs_upper_bound = link.kind == Link::kTerm || link.kind == Link::kDistance;
    return !needs_upper_bound || strategy_ <= BTEqualStrategyNumber;
  }

  void add_path(int dim) {
    Found one{dim, {}};
    for (const Reading& reading : path_) one.links.push_back(reading);
    found_.push_back(one);
  }

  PlannerInfo* root_;
  const ZIndex& index_;
  int strategy_;
  Vector<Reading> path_;
  Vector<Found> found_;
};

bool uses_column_of(const ZIndex& index, Node* expr) {
  const Index table = index.info->rel->relid;
  Bitmapset* used = nullptr;
  pull_varattnos(expr, table, &used);
  Bitmapset* indexed = nullptr;
  for (int dim = 0; dim < index.dims && used != nullptr; ++dim) {
    pull_varattnos(index.dimensions[dim].value, table, &indexed);
  }
  return bms_overlap(used, indexed);
}

}  // namespace

bool bounds_dimension(PlannerInfo* root, const ZIndex& index, Node* expr, int dim) {
  if (const auto own = index.dimension_of(expr)) return own == dim;
  if (!uses_column_of(index, expr)) return false;
  ScanPlan scratch;
  const Oid type = base_type_of(expr);
  const Oid equals = lookup_type_cache(type, TYPECACHE_EQ_OPR)->eq_opr;
  if (!OidIsValid(equals)) return false;
  const auto matched =
      BoxMatcher(root, index, scratch)
          .match_clause(test_of(equals, expr, any_value_of(type), exprCollation(expr)));
  return matched && (matched->dims >> dim & 1) != 0;
}

std::optional<BoxClause> BoxMatcher::match_spelling(Node* clause, int depth) {
  const bool is_original = !std::exchange(is_rewriting_, true);
  if (is_original) rewrites_ = 0;
  std::optional<BoxClause> matched;
  // The clause becomes a condition of the scan, which evaluates parts of it twice. See is_operand.
  if (uses_column_of(index_, clause) &&
      (!is_original || (!contain_volatile_functions(clause) && !contain_subplans(clause)))) {
    // A chain gives one dimension exact ends, but several only their bounding box.
    matched = match_scored(clause, 2);
    if (!matched) matched = match_chains(clause);
    if (!matched) matched = match_enum_name(clause);
    if (!matched && ++rewrites_ <= kMaxRewrites) {
      if (Node* implied = implied_by(root_, index_, clause)) matched = match(implied, depth);
    }
    if (!matched) matched = match_scored(clause, 1);
  }
  is_rewriting_ = !is_original;
  if (!matched) return std::nullopt;
  return BoxClause{reinterpret_cast<Expr*>(clause),
                   true,
                   matched->dims,
                   matched->non_null,
                   matched->boxes,
                   false};
}

/// `status::text = $1`, as people write where a driver sends every string as text or varchar.
std::optional<BoxClause> BoxMatcher::match_enum_name(Node* clause) {
  const auto compared = as_comparison(root_, index_.info->rel, clause);
  if (!compared || compared->op != TextEqualOperator ||
      !ruler_compares(TEXTOID, TEXTOID, TEXTOID, BTEqualStrategyNumber, compared->collation)) {
    return std::nullopt;
  }
  const CoerceViaIO* cast = NODE_AS(CoerceViaIO, strip_casts(compared->column));
  const auto dim = cast != nullptr ? index_.dimension_of(as_node(cast->arg)) : std::nullopt;
  if (!dim || (cast->resulttype != TEXTOID && cast->resulttype != VARCHAROID) ||
      !type_is_enum(base_type_of(as_node(cast->arg)))) {
    return std::nullopt;
  }
  plan_.steps.push_back(
      Step::on(*dim, compared->any ? Step::kCompareAny : Step::kCompare,
               {BTEqualStrategyNumber, plan_.add_operand(compared->value), TEXTOID}));
  return BoxClause{nullptr, true, 1U << *dim, 1U << *dim,
                   compared->any ? guess_array_length(root_, compared->value) : 1};
}

std::optional<BoxClause> BoxMatcher::match_scored(Node* clause, int least_dims) {
  const auto compared = as_comparison(root_, index_.info->rel, clause);
  const auto ordering = compared && !compared->any ? ordering_of(compared->op) : std::nullopt;
  if (!ordering || ordering->strategy == kNotEqualStrategy ||
      !ChainFinder::have_same_numbers(ordering->column_type, ordering->value_type) ||
      find_type(ordering->column_type)->family->position != nullptr) {
    return std::nullopt;
  }
  const auto score = match_score(root_, index_, compared->column);
  if (!score || pg_popcount32(score->dims) < least_dims) return std::nullopt;
  Step step =
      Step::on(0, Step::kScore,
               {ordering->strategy, plan_.add_operand(compared->value), ordering->value_type});
  step.score = score->add_to(plan_);
  plan_.steps.push_back(step);
  return BoxClause{nullptr, true, score->dims, score->strict_dims, 1};
}

std::optional<BoxClause> BoxMatcher::match_chains(Node* clause) {
  auto compared = as_comparison(root_, index_.info->rel, clause);
  auto ordering = compared ? ordering_of(compared->op) : std::nullopt;
  ChainFinder finder(root_, index_, ordering ? ordering->strategy : InvalidStrategy);
  if (!ordering) {
    compared = Compared{clause, truth(true), InvalidOid, InvalidOid, false};
    ordering = Ordering{BTEqualStrategyNumber, BOOLOID, BOOLOID};
  }
  const auto [strategy, type, value_type] = *ordering;
  if (strategy == kNotEqualStrategy || type != base_type_of(compared->column) ||
      !ChainFinder::have_same_numbers(type, value_type)) {
    return std::nullopt;
  }
  if (comparison_reorders(type, value_type)) {
    finder.follow({{Link::kConvertTime, type, value_type}, compared->column, {}});
  } else {
    finder.descend(compared->column);
  }
  if (finder.found().empty()) return std::nullopt;

  if (finder.found().size() > 1) {
    plan_.steps.push_back(Step::joining(Step::kAnd, finder.found().size()));
  }
  const Comparison comparison{strategy, plan_.add_operand(compared->value), value_type};
  BoxClause all{nullptr, true, 0, 0, 1};
  for (const auto& [dim, readings] : finder.found()) {
    Step step = Step::on(dim, compared->any ? Step::kCompareAny : Step::kCompare, comparison);
    step.first_link = plan_.links.size();
    step.links = readings.size();
    plan_.steps.push_back(step);
    for (auto [link, argument, operands] : readings) {
      for (int i = 0; i < 2 && operands[i] != nullptr; ++i) {
        link.operands[i] = plan_.add_operand(operands[i]);
      }
      plan_.links.push_back(link);
    }
    all.non_null = all.dims |= 1U << dim;
    if (compared->any) all.boxes *= guess_array_length(root_, compared->value);
  }
  return all;
}

}  // namespace zrefine
