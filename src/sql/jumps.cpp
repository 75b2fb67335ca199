// zjump_in, zjump_out and zwithin. Each takes any bigint: a value that is no key is outside.
#include "core/jump.h"
#include "keyspec/arguments.h"
#include "keyspec/functions.h"

extern "C" {
PG_FUNCTION_INFO_V1(zjump_in);
PG_FUNCTION_INFO_V1(zjump_out);
PG_FUNCTION_INFO_V1(zwithin);
}

using namespace zrefine;

extern "C" Datum zjump_in(PG_FUNCTION_ARGS) {
  const auto [shape, box] = box_argument(PG_GETARG_DATUM(1), PG_GETARG_DATUM(2));
  const auto from = shape->from_sql(std::max<int64>(PG_GETARG_INT64(0), shape->to_sql(0)));
  const auto key = box && from ? jump_in(*box, *from) : std::nullopt;
  if (!key) PG_RETURN_NULL();
  PG_RETURN_INT64(shape->to_sql(*key));
}

extern "C" Datum zjump_out(PG_FUNCTION_ARGS) {
  const auto [shape, box] = box_argument(PG_GETARG_DATUM(1), PG_GETARG_DATUM(2));
  const auto from = shape->from_sql(PG_GETARG_INT64(0));
  if (!box || !from) PG_RETURN_DATUM(PG_GETARG_DATUM(0));
  PG_RETURN_INT64(shape->to_sql(jump_out(*box, *from)));
}

extern "C" Datum zwithin(PG_FUNCTION_ARGS) {
  const auto [shape, box] = box_argument(PG_GETARG_DATUM(1), PG_GETARG_DATUM(2));
  const auto key = shape->from_sql(PG_GETARG_INT64(0));
  PG_RETURN_BOOL(box && key && box->contains(*key));
}
