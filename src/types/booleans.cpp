// boolean.
#include "types/types.h"

extern "C" {
#include "catalog/pg_type.h"
}

namespace zrefine {
namespace {

int64 integer_of(Datum value) { return DatumGetBool(value) ? 1 : 0; }

const char* knot_text(const ColumnType& /*type*/, Number knot) {
  return knot.integer != 0 ? "true" : "false";
}

}  // namespace

extern constexpr Family kBooleans = {
    .types = {{.oid = BOOLOID,
               .family = &kBooleans,
               .integer_of = integer_of,
               .max = 1,
               .example_knots = "{false,true}"}},
    .line = Line::kTruth,
    .knot_text = knot_text,
    .nearest_value = nearest_in_range,
};

}  // namespace zrefine
