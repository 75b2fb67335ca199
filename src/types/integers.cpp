// smallint, integer and bigint.
#include "types/types.h"

extern "C" {
#include "catalog/pg_type.h"
#include "utils/fmgroids.h"
}

namespace zrefine {

extern const Family kIntegers;

namespace {

template <typename T>
int64 integer_of(Datum value) {
  return static_cast<T>(value);
}

template <typename T>
constexpr ColumnType integer_type(Oid oid) {
  return {.oid = oid,
          .family = &kIntegers,
          .integer_of = integer_of<T>,
          .min = std::numeric_limits<T>::min(),
          .max = std::numeric_limits<T>::max()};
}

const char* knot_text(const ColumnType& /*type*/, Number knot) {
  return psprintf("%lld", static_cast<long long>(knot.integer));
}

}  // namespace

constexpr Family kIntegers = {
    .types = {integer_type<int16>(INT2OID), integer_type<int32>(INT4OID),
              integer_type<int64>(INT8OID)},
    .line = Line::kNumber,
    .knot_text = knot_text,
    .nearest_value = nearest_in_range,
    .exact_casts = {F_INT4_INT2, F_INT8_INT2, F_INT8_INT4, F_INT2_INT4, F_INT2_INT8, F_INT4_INT8},
};

}  // namespace zrefine
