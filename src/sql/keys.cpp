// zencode, zdecode and zkey.
#include "core/codec.h"
#include "keyspec/arguments.h"
#include "keyspec/functions.h"
#include "keyspec/row_key.h"

extern "C" {
#include "catalog/pg_type.h"
#include "utils/array.h"

PG_FUNCTION_INFO_V1(zencode);
PG_FUNCTION_INFO_V1(zdecode);
PG_FUNCTION_INFO_V1(zkey);
}

using namespace zrefine;

extern "C" Datum zencode(PG_FUNCTION_ARGS) {
  const Coordinates point = coordinates_argument(PG_GETARG_DATUM(0), "point");
  if (point.nulls != 0) PG_RETURN_NULL();

  const Shape& shape = Shape::of(point.dims);
  Cell cell{};
  for (int dim = 0; dim < point.dims; ++dim) {
    if (!shape.holds(point.values[dim])) {
      ereport(ERROR, errcode(ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE),
              errmsg("coordinate %d is out of range for a %d-dimensional key", point.values[dim],
                     point.dims),
              errdetail("Dimension %d is %d, but must be between %d and %d.", dim + 1,
                        point.values[dim], shape.min_coordinate(), shape.max_coordinate()),
              errhint("Use zindex() to index columns of any range."));
    }
    cell[dim] = shape.bias(point.values[dim]);
  }
  PG_RETURN_INT64(shape.to_sql(encode(shape, cell)));
}

extern "C" Datum zdecode(PG_FUNCTION_ARGS) {
  const int64 value = PG_GETARG_INT64(0);
  const Shape& shape = shape_argument(PG_GETARG_INT32(1), "dims");
  const auto key = shape.from_sql(value);
  if (!key) {
    ereport(ERROR, errcode(ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE),
            errmsg("value %lld is not a %d-dimensional key", static_cast<long long>(value),
                   shape.dims()),
            errdetail("A %d-dimensional key must be between %lld and %lld, but this is %lld.",
                      shape.dims(), static_cast<long long>(shape.to_sql(0)),
                      static_cast<long long>(shape.to_sql(shape.last_key())),
                      static_cast<long long>(value)),
            errhint("Check the number of dimensions, or use zindex() to index columns of any "
                    "range."));
  }
  const Cell cell = decode(shape, *key);
  std::array<Datum, kMaxDims> elements{};
  for (int dim = 0; dim < shape.dims(); ++dim) {
    elements[dim] = Int32GetDatum(shape.unbias(cell[dim]));
  }
  PG_RETURN_ARRAYTYPE_P(
      construct_array(elements.data(), shape.dims(), INT4OID, sizeof(int32), true, TYPALIGN_INT));
}

extern "C" Datum zkey(PG_FUNCTION_ARGS) {
  PG_RETURN_INT64(key_of_row(fcinfo->flinfo, PG_GETARG_DATUM(0), PG_GETARG_DATUM(1)));
}
