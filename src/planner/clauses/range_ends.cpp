#include "planner/clauses/range_ends.h"

#include "planner/clauses/comparison.h"
#include "planner/clauses/expressions.h"
#include "types/key_type.h"

extern "C" {
#include "access/transam.h"
#include "catalog/pg_type.h"
#include "nodes/makefuncs.h"
#include "utils/builtins.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/typcache.h"
}

namespace zrefine {
namespace {

/// Every range type has constructors of its own, but they share their code.
bool is_constructor(Oid function) {
  char* library = nullptr;
  char* symbol = nullptr;
  fmgr_symbol(function, &library, &symbol);
  return library == nullptr && symbol != nullptr &&
         (strcmp(symbol, "range_constructor2") == 0 || strcmp(symbol, "range_constructor3") == 0);
}

/// Null unless the plan shows them.
const char* brackets_of(const Call& constructor) {
  if (list_length(constructor.args) == 2) return "[)";
  const Const* given = NODE_AS(Const, constructor.arg(2));
  if (given == nullptr || given->constisnull) return nullptr;
  const char* brackets = TextDatumGetCString(given->constvalue);
  return strlen(brackets) == 2 ? brackets : nullptr;
}

/// Of an integer, a bigint or a date.
Node* successor_of(Node* value) {
  const Oid type = base_type_of(value);
  const Oid name = type == DATEOID ? F_DATE_PLI : type == INT8OID ? F_INT84PL : F_INT4PL;
  Node* one = as_node(makeConst(INT4OID, -1, InvalidOid, 4, Int32GetDatum(1), false, true));
  return call_of(name, type, {value, one});
}

/// In tstzrange(s, e), an end that is NULL is unbounded, and equal ends may make it empty.
std::optional<Ends> ends_made_by(PlannerInfo* root, const RelOptInfo* rel, const Call& constructor,
                                 bool is_discrete) {
  const char* brackets = brackets_of(constructor);
  Node* lower = constructor.arg(0);
  Node* upper = constructor.arg(1);
  const bool is_closed = brackets != nullptr && strcmp(brackets, "[]") == 0;
  Ends ends{lower, upper, is_null(lower), is_null(upper), truth(!is_closed), truth(true)};
  ends.is_made = true;
  if (!is_discrete) return ends;

  // It is stored as [). An operand is left alone, since its successor could overflow.
  if (brackets == nullptr || (brackets[0] == '(' && !mentions(root, rel, lower)) ||
      (brackets[1] == ']' && !mentions(root, rel, upper))) {
    return std::nullopt;
  }
  if (brackets[0] == '(') ends.lower = successor_of(lower);
  if (brackets[1] == ']') ends.upper = successor_of(upper);
  return ends;
}

}  // namespace

std::optional<Ends> Ends::of_range(PlannerInfo* root, const ZIndex& index, Node* range) {
  const Oid own_type = base_type_of(range);
  const bool is_multi = type_is_multirange(own_type);
  const auto type = key_type_of(is_multi ? get_multirange_range(own_type) : own_type);
  if (!type || type->kind != KeyType::kRange) return std::nullopt;
  const Oid canonical = type->range->rng_canonical_finfo.fn_oid;
  const bool is_usual = !OidIsValid(canonical) || type->base < FirstGenbkiObjectId;

  const RelOptInfo* rel = index.info->rel;
  const bool is_of_row = mentions(root, rel, range);
  const bool is_in_key = index.bound_of(range, Dimension::kLower).has_value();
  const auto call = as_call(range);
  if (is_of_row && is_usual && call && !is_in_key && is_constructor(call->function)) {
    return ends_made_by(root, rel, *call, OidIsValid(canonical));
  }

  const auto ask = [&](Oid of_range, Oid of_multirange, Oid result_type) {
    return call_of(is_multi ? of_multirange : of_range, result_type, {range});
  };
  const Oid bound_type = type->range->rngelemtype->type_id;
  Node* is_empty = ask(F_ISEMPTY_ANYRANGE, F_ISEMPTY_ANYMULTIRANGE, BOOLOID);
  Ends ends{ask(F_LOWER_ANYRANGE, F_LOWER_ANYMULTIRANGE, bound_type),
            ask(F_UPPER_ANYRANGE, F_UPPER_ANYMULTIRANGE, bound_type),
            ask(F_LOWER_INF_ANYRANGE, F_LOWER_INF_ANYMULTIRANGE, BOOLOID),
            ask(F_UPPER_INF_ANYRANGE, F_UPPER_INF_ANYMULTIRANGE, BOOLOID),
            is_empty,
            is_of_row ? truth(true) : negation(is_empty),
            is_of_row ? nullptr : ask(F_UPPER_INC_ANYRANGE, F_UPPER_INC_ANYMULTIRANGE, BOOLOID),
            !is_of_row};
  // The key may also hold lower(r) as an expression, which is NULL where the bound is missing.
  ends.is_indexed = is_in_key &&
                    index.dimension_of(ends.lower) == index.bound_of(range, Dimension::kLower) &&
                    index.dimension_of(ends.upper) == index.bound_of(range, Dimension::kUpper);
  ends.touches_by_equal_bounds = is_usual;
  return ends;
}

std::optional<Ends> Ends::of_element(PlannerInfo* root, const ZIndex& index, Node* value) {
  Ends ends{value, value, truth(false), truth(false), truth(false), truth(true)};
  ends.is_fixed = !mentions(root, index.info->rel, value);
  return ends;
}

}  // namespace zrefine
