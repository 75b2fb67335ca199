#include "keyspec/arguments.h"

extern "C" {
#include "access/tupmacs.h"
#include "utils/array.h"
}

namespace zrefine {

const Shape& shape_argument(int dims, const char* name) {
  if (dims < 1 || dims > kMaxDims) {
    ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
            errmsg("argument \"%s\" gives %d dimensions", name, dims),
            errdetail("A key has from 1 to %d dimensions.", kMaxDims),
            errhint("Use one dimension for each column of the key."));
  }
  return Shape::of(dims);
}

Coordinates coordinates_argument(Datum array, const char* name) {
  ArrayType* flat = DatumGetArrayTypeP(array);
  if (ARR_NDIM(flat) > 1) {
    ereport(ERROR, errcode(ERRCODE_ARRAY_SUBSCRIPT_ERROR),
            errmsg("argument \"%s\" must not be a nested array", name),
            errdetail("It has %d levels.", ARR_NDIM(flat)),
            errhint("Pass one element for each dimension, as in '{1,2,3}'."));
  }
  Coordinates result;
  result.dims = shape_argument(ARR_NDIM(flat) == 0 ? 0 : ARR_DIMS(flat)[0], name).dims();

  // NULL elements take no room in the data.
  const auto* element = reinterpret_cast<const int32*>(ARR_DATA_PTR(flat));
  const bits8* present = ARR_NULLBITMAP(flat);
  for (int dim = 0; dim < result.dims; ++dim) {
    if (present != nullptr && att_isnull(dim, present)) {
      result.nulls |= 1U << dim;
    } else {
      result.values[dim] = *element++;
    }
  }
  // CREATE INDEX and the planner may call us many times in one long-lived memory context.
  if (PointerGetDatum(flat) != array) pfree(flat);
  return result;
}

BoxArgument box_argument(Datum lo, Datum hi) {
  const Coordinates lower = coordinates_argument(lo, "lo");
  const Coordinates upper = coordinates_argument(hi, "hi");
  if (lower.dims != upper.dims) {
    ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
            errmsg("arguments \"lo\" and \"hi\" must have the same length"),
            errdetail("Their lengths are %d and %d.", lower.dims, upper.dims),
            errhint("Use a NULL element to leave one side of a dimension open."));
  }
  Bounds bounds;
  for (int dim = 0; dim < lower.dims; ++dim) {
    if (!lower.is_null(dim)) bounds[dim].lo = lower.values[dim];
    if (!upper.is_null(dim)) bounds[dim].hi = upper.values[dim];
  }
  const Shape& shape = Shape::of(lower.dims);
  return {&shape, Box::clip(shape, bounds)};
}

}  // namespace zrefine
