// zscale and zorder.
#include "core/codec.h"
#include "keyspec/arguments.h"
#include "keyspec/functions.h"
#include "pg/versions.h"
#include "types/column_scale.h"

extern "C" {
#include "nodes/primnodes.h"
#include "utils/datum.h"

PG_FUNCTION_INFO_V1(zscale);
PG_FUNCTION_INFO_V1(zorder);
}

using namespace zrefine;

namespace {

/// The scale of a call site's latest knots, kept in fn_extra.
struct ScaleCache {
  ColumnScale* scale;
  /// A copy of those knots; null if they are a literal, and so never differ.
  struct varlena* knots;
};

// get_fn_expr_arg_stable() will not do: it accepts parameters, and PL/pgSQL keeps an expression's
// state while its variables change.
bool has_literal_knots(const FmgrInfo* flinfo) {
  const Node* call = flinfo->fn_expr;
  return call != nullptr && IsA(call, FuncExpr) &&
         IsA(lsecond(reinterpret_cast<const FuncExpr*>(call)->args), Const);
}

const ColumnScale& scale_for(FmgrInfo* flinfo, Datum argument) {
  auto* cache = static_cast<ScaleCache*>(flinfo->fn_extra);
  if (cache == nullptr) {
    cache = static_cast<ScaleCache*>(MemoryContextAllocZero(flinfo->fn_mcxt, sizeof(ScaleCache)));
    flinfo->fn_extra = cache;
  }
  if (cache->scale != nullptr && cache->knots == nullptr) return *cache->scale;

  struct varlena* flat = PG_DETOAST_DATUM(argument);
  const Datum knots = PointerGetDatum(flat);
  if (cache->scale == nullptr || !datumIsEqual(knots, PointerGetDatum(cache->knots), false, -1)) {
    // The cache is replaced last, since it may outlive an error.
    ScaleCache fresh{make_column_scale(knots, flinfo->fn_mcxt), nullptr};
    if (!has_literal_knots(flinfo)) {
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

}  // namespace

// One entry point serves every overload: the array of knots carries the type.
extern "C" Datum zscale(PG_FUNCTION_ARGS) {
  if (PG_ARGISNULL(1)) PG_RETURN_NULL();
  const ColumnScale& scale = scale_for(fcinfo->flinfo, PG_GETARG_DATUM(1));
  PG_RETURN_INT32(PG_ARGISNULL(0) ? kNullPlace : scale.place(PG_GETARG_DATUM(0)));
}

extern "C" Datum zorder(PG_FUNCTION_ARGS) {
  const Coordinates places = coordinates_argument(PG_GETARG_DATUM(0), "scaled");
  if (places.nulls != 0) PG_RETURN_NULL();

  const Shape& shape = Shape::of(places.dims);
  Cell cell{};
  for (int dim = 0; dim < places.dims; ++dim) {
    cell[dim] = shape.bias(shape.coordinate_of(places.values[dim]));
  }
  PG_RETURN_INT64(shape.to_sql(encode(shape, cell)));
}
