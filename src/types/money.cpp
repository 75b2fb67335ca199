// money, as its stored integer. What that is worth depends on a setting.
#include "types/types.h"

extern "C" {
#include "catalog/pg_type.h"
}

namespace zrefine {
namespace {

int64 integer_of(Datum value) { return DatumGetInt64(value); }

}  // namespace

extern constexpr Family kMoney = {
    .types = {{.oid = MONEYOID,
               .family = &kMoney,
               .integer_of = integer_of,
               .min = PG_INT64_MIN,
               .max = PG_INT64_MAX}},
    .line = Line::kMoney,
    .nearest_value = nearest_in_range,
};

}  // namespace zrefine
