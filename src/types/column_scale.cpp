#include "types/column_scale.h"

#include "pg/arrays.h"
#include "pg/nodes.h"
#include "pg/versions.h"

extern "C" {
#include "utils/builtins.h"
#include "utils/datum.h"
}

namespace zrefine {
namespace {

constexpr const char* kKnotsHint =
    "List finite values of the column in ascending order, as in '{0,10,1000}'.";

bool is_less(const ColumnType& type, Datum a, Datum b) {
  if (type.family->less != nullptr) return type.family->less(a, b);
  return type.is_real() ? type.real_of(a) < type.real_of(b)
                        : type.integer_of(a) < type.integer_of(b);
}

/// The first knot that is NULL, not finite or out of order, from 0. Their count if there is none.
int first_bad_knot(const ColumnType& type, const Elements& knots) {
  int i = 0;
  while (i < knots.count && !knots.nulls[i] && is_finite(type, knots.values[i]) &&
         (i == 0 || is_less(type, knots.values[i - 1], knots.values[i]))) {
    ++i;
  }
  return i;
}

void check_knots(const ColumnType& type, const Elements& knots) {
  if (knots.count == 0) {
    ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
            errmsg("argument \"knots\" must not be empty"), errhint("%s", kKnotsHint));
  }
  const int bad = first_bad_knot(type, knots);
  if (bad == knots.count) return;
  if (knots.nulls[bad]) {
    ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
            errmsg("argument \"knots\" must not contain NULL"),
            errdetail("Knot %d is NULL.", bad + 1), errhint("%s", kKnotsHint));
  }
  if (!is_finite(type, knots.values[bad])) {
    ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
            errmsg("argument \"knots\" must be finite"),
            errdetail("Knot %d is infinite or NaN.", bad + 1), errhint("%s", kKnotsHint));
  }
  ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
          errmsg("argument \"knots\" must be ascending"),
          errdetail("Knot %d is not greater than knot %d.", bad + 1, bad),
          errhint("%s", kKnotsHint));
}

template <typename T, typename Convert>
ColumnScale* build(const ColumnType& type, const Elements& knots, Convert convert,
                   MemoryContext context) {
  static_assert(std::is_trivially_destructible_v<ColumnScale>);
  const Size header = MAXALIGN(sizeof(ColumnScale));
  auto* block = static_cast<char*>(MemoryContextAlloc(context, header + knots.count * sizeof(T)));
  auto* numbers = reinterpret_cast<T*>(block + header);
  for (int i = 0; i < knots.count; ++i) numbers[i] = convert(knots.values[i]);
  return new (block)
      ColumnScale{type, Scale<T>(numbers, knots.count, static_cast<double>(type.unit))};
}

}  // namespace

bool are_valid_knots(Datum knots) {
  ArrayType* array = DatumGetArrayTypeP(knots);
  const ColumnType* type = find_scale_type(ARR_ELEMTYPE(array));
  if (type == nullptr || ARR_NDIM(array) != 1) return false;
  const Elements elements = elements_of(array);
  const bool valid = first_bad_knot(*type, elements) == elements.count;
  pfree(elements.values);
  pfree(elements.nulls);
  return valid;
}

ColumnScale* make_column_scale(Datum knots, MemoryContext context) {
  ArrayType* array = DatumGetArrayTypeP(knots);
  const ColumnType* type = find_scale_type(ARR_ELEMTYPE(array));
  if (type == nullptr) {
    ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
            errmsg("zscale does not take type %s", format_type_be(ARR_ELEMTYPE(array))));
  }
  if (ARR_NDIM(array) > 1) {
    ereport(ERROR, errcode(ERRCODE_ARRAY_SUBSCRIPT_ERROR),
            errmsg("argument \"knots\" must not be a nested array"),
            errdetail("It has %d levels.", ARR_NDIM(array)), errhint("%s", kKnotsHint));
  }
  const Elements elements = elements_of(array);
  check_knots(*type, elements);
  ColumnScale* scale = type->is_real() ? build<double>(*type, elements, type->real_of, context)
                                       : build<int64_t>(*type, elements, type->integer_of, context);
  pfree(elements.values);
  pfree(elements.nulls);
  if (PointerGetDatum(array) != knots) pfree(array);
  return scale;
}

const ColumnScale& refresh_call_scale(FmgrInfo* flinfo, Datum argument) {
  auto* cache = static_cast<CallScale*>(flinfo->fn_extra);
  if (cache == nullptr) {
    cache = static_cast<CallScale*>(MemoryContextAllocZero(flinfo->fn_mcxt, sizeof(CallScale)));
    flinfo->fn_extra = cache;
  }

  struct varlena* flat = PG_DETOAST_DATUM(argument);
  const Datum knots = PointerGetDatum(flat);
  if (cache->scale == nullptr || !datumIsEqual(knots, PointerGetDatum(cache->knots), false, -1)) {
    // The cache is replaced last, since it may outlive an error.
    CallScale fresh{make_column_scale(knots, flinfo->fn_mcxt), nullptr};
    if (!has_literal_argument(flinfo, 1)) {
      fresh.knots = static_cast<varlena*>(MemoryContextAlloc(flinfo->fn_mcxt, VARSIZE(flat)));
      std::memcpy(fresh.knots, flat, VARSIZE(flat));
    }
    if (cache->scale != nullptr) pfree(cache->scale);
    if (cache->knots != nullptr) pfree(cache->knots);
    *cache = fresh;
  }
  if (knots != argument) pfree(flat);
  return *cache->scale;
}

}  // namespace zrefine
