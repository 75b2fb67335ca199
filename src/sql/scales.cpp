// zscale and zorder.
#include "core/codec.h"
#include "keyspec/arguments.h"
#include "keyspec/functions.h"
#include "types/column_scale.h"

extern "C" {
PG_FUNCTION_INFO_V1(zscale);
PG_FUNCTION_INFO_V1(zorder);
}

using namespace zrefine;

// One entry point serves every overload: the array of knots carries the type.
extern "C" Datum zscale(PG_FUNCTION_ARGS) {
  if (PG_ARGISNULL(1)) PG_RETURN_NULL();
  const ColumnScale& scale = scale_for_call(fcinfo->flinfo, PG_GETARG_DATUM(1));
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
