// The paper's baseline, the method known from DynamoDB: it jumps into the box, but finds the end
// of each range by testing one key after another.
#include "core/jump.h"
#include "pg/server.h"

extern "C" {
#include "funcapi.h"
#include "miscadmin.h"

PG_MODULE_MAGIC;
PG_FUNCTION_INFO_V1(jump_in_only);
}

namespace zrefine {
namespace {

/// The arguments are the keys of the lower and upper corner, and the number of dimensions.
Box corners_argument(FunctionCallInfo fcinfo) {
  const int32 dims = PG_GETARG_INT32(2);
  if (dims >= 1 && dims <= kMaxDims) {
    const Shape& shape = Shape::of(dims);
    const auto first = shape.from_sql(PG_GETARG_INT64(0));
    const auto last = shape.from_sql(PG_GETARG_INT64(1));
    if (first && last) {
      const Box box(shape, *first, *last);
      if (box.contains(*first)) return box;
    }
  }
  ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
          errmsg("the arguments are not the corners of a box"));
}

Key walk_to_end(const Box& box, Key key) {
  while (key < box.last() && box.contains(key + 1)) {
    if (++key % 4096 == 0) CHECK_FOR_INTERRUPTS();
  }
  return key;
}

}  // namespace
}  // namespace zrefine

extern "C" Datum jump_in_only(PG_FUNCTION_ARGS) {
  const zrefine::Box box = zrefine::corners_argument(fcinfo);
  InitMaterializedSRF(fcinfo, 0);
  const auto* result = reinterpret_cast<ReturnSetInfo*>(fcinfo->resultinfo);
  for (auto first = zrefine::jump_in(box, box.first()); first;) {
    CHECK_FOR_INTERRUPTS();
    const zrefine::Key last = zrefine::walk_to_end(box, *first);
    std::array<Datum, 2> values = {Int64GetDatum(box.shape().to_sql(*first)),
                                   Int64GetDatum(box.shape().to_sql(last))};
    std::array<bool, 2> nulls{};
    tuplestore_putvalues(result->setResult, result->setDesc, values.data(), nulls.data());
    first = zrefine::jump_in(box, last + 1);
  }
  PG_RETURN_VOID();
}
