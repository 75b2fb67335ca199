// zrefine: one range a call, in constant memory.
#include "core/count.h"
#include "core/cursor.h"
#include "core/widen.h"
#include "sql/arguments.h"
#include "sql/functions.h"

extern "C" {
#include "access/htup_details.h"
#include "funcapi.h"

PG_FUNCTION_INFO_V1(zrefine_ranges);
}

namespace zrefine {
namespace {

// The server stores every row of a function in FROM before it returns the first.
constexpr uint64_t kMaxRanges = 10'000'000;

/// The data of a result row. No column is NULL or of varying width, so the server lays it out as
/// the compiler does.
struct RangeRow {
  int64 zlo;
  int64 zhi;
  bool exact;
};

class Refinement {
 public:
  Refinement(const Box& asked, const Box& widened, TupleDesc row_type)
      : asked_(asked), unwidened_(asked == widened), cursor_(widened) {
    std::array<Datum, 3> values = {Int64GetDatum(0), Int64GetDatum(0), BoolGetDatum(false)};
    std::array<bool, 3> nulls{};
    row_ = heap_form_tuple(row_type, values.data(), nulls.data());
  }

  bool done() const { return !cursor_.valid(); }

  /// The row is valid until the next call. Forming one anew would cost more than both jumps.
  Datum next_row() {
    const Range range = cursor_.range();
    auto* data = reinterpret_cast<RangeRow*>(GETSTRUCT(row_));
    data->zlo = asked_.shape().to_sql(range.first);
    data->zhi = asked_.shape().to_sql(range.last);
    data->exact = unwidened_ || holds_range(asked_, range);
    cursor_.next();
    return PointerGetDatum(row_->t_data);
  }

 private:
  Box asked_;
  bool unwidened_;
  RangeCursor cursor_;
  HeapTuple row_;
};

/// Null for an empty box.
Refinement* start_refinement(FunctionCallInfo fcinfo) {
  const auto box = box_argument(PG_GETARG_DATUM(0), PG_GETARG_DATUM(1)).box;
  const int32 threshold = PG_GETARG_INT32(2);
  if (threshold < 0) {
    ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
            errmsg("argument \"threshold\" must not be negative"),
            errdetail("It is %d.", threshold),
            errhint("Pass 0 for the exact ranges, or about the most ranges that you want."));
  }
  if (!box) return nullptr;

  const Box widened = widen(*box, threshold);
  const uint64_t ranges = count_ranges(widened);
  if (ranges > kMaxRanges) {
    ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED), errmsg("the box has too many ranges"),
            errdetail("It has %llu ranges, and the limit is %llu.",
                      static_cast<unsigned long long>(ranges),
                      static_cast<unsigned long long>(kMaxRanges)),
            errhint("Pass a threshold such as 500, which widens the box to fewer ranges."));
  }

  TupleDesc row_type = nullptr;
  if (get_call_result_type(fcinfo, nullptr, &row_type) != TYPEFUNC_COMPOSITE) {
    elog(ERROR, "zrefine must be declared to return rows");
  }
  return make<Refinement>(*box, widened, BlessTupleDesc(row_type));
}

}  // namespace
}  // namespace zrefine

// The executor checks for a cancel between calls.
extern "C" Datum zrefine_ranges(PG_FUNCTION_ARGS) {
  if (SRF_IS_FIRSTCALL()) {
    FuncCallContext* call = SRF_FIRSTCALL_INIT();
    MemoryContext caller = MemoryContextSwitchTo(call->multi_call_memory_ctx);
    call->user_fctx = zrefine::start_refinement(fcinfo);
    MemoryContextSwitchTo(caller);
  }
  FuncCallContext* call = SRF_PERCALL_SETUP();
  auto* refinement = static_cast<zrefine::Refinement*>(call->user_fctx);
  if (refinement == nullptr || refinement->done()) SRF_RETURN_DONE(call);
  SRF_RETURN_NEXT(call, refinement->next_row());
}
