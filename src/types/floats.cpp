// real and double precision.
#include <cfloat>

#include "types/types.h"

extern "C" {
#include "catalog/pg_type.h"
#include "common/shortest_dec.h"
#include "utils/fmgroids.h"
}

namespace zrefine {
namespace {

double real_of_float4(Datum value) { return DatumGetFloat4(value); }
double real_of_float8(Datum value) { return DatumGetFloat8(value); }

const char* knot_text(const ColumnType& type, Number knot) {
  return type.oid == FLOAT4OID ? float_to_shortest_decimal(static_cast<float>(knot.real))
                               : double_to_shortest_decimal(knot.real);
}

Datum nearest_value(const ColumnType& type, double number) {
  if (type.oid == FLOAT8OID) return Float8GetDatum(std::clamp(number, -DBL_MAX, DBL_MAX));
  return Float4GetDatum(static_cast<float>(std::clamp<double>(number, -FLT_MAX, FLT_MAX)));
}

}  // namespace

extern constexpr Family kFloats = {
    .types = {{.oid = FLOAT4OID, .family = &kFloats, .real_of = real_of_float4},
              {.oid = FLOAT8OID, .family = &kFloats, .real_of = real_of_float8}},
    .line = Line::kNumber,
    .knot_text = knot_text,
    .nearest_value = nearest_value,
    .exact_casts = {F_FLOAT8_FLOAT4},
};

}  // namespace zrefine
