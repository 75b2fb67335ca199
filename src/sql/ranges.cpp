// zrefine and zcover: one range a call, in constant memory.
#include "core/count.h"
#include "core/cover.h"
#include "core/cursor.h"
#include "core/widen.h"
#include "keyspec/arguments.h"
#include "keyspec/functions.h"

extern "C" {
#include "access/htup_details.h"
#include "funcapi.h"

PG_FUNCTION_INFO_V1(zrefine_ranges);
PG_FUNCTION_INFO_V1(zcover);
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

template <typename Cursor>
class RangeRows {
 public:
  /// `all_exact` saves testing each range against `asked`.
  RangeRows(FunctionCallInfo fcinfo, const Box& asked, const Cursor& cursor, bool all_exact)
      : asked_(asked), all_exact_(all_exact), cursor_(cursor) {
    TupleDesc row_type = nullptr;
    if (get_call_result_type(fcinfo, nullptr, &row_type) != TYPEFUNC_COMPOSITE) {
      elog(ERROR, "a function that gives ranges must be declared to return rows");
    }
    std::array<Datum, 3> values = {Int64GetDatum(0), Int64GetDatum(0), BoolGetDatum(false)};
    std::array<bool, 3> nulls{};
    row_ = heap_form_tuple(BlessTupleDesc(row_type), values.data(), nulls.data());
  }

  bool done() const { return !cursor_.valid(); }

  /// The row is valid until the next call. Forming one anew would cost more than both jumps.
  Datum next_row() {
    const Range range = cursor_.range();
    auto* data = reinterpret_cast<RangeRow*>(GETSTRUCT(row_));
    data->zlo = asked_.shape().to_sql(range.first);
    data->zhi = asked_.shape().to_sql(range.last);
    data->exact = all_exact_ || holds_range(asked_, range);
    cursor_.next();
    return PointerGetDatum(row_->t_data);
  }

 private:
  Box asked_;
  bool all_exact_;
  Cursor cursor_;
  HeapTuple row_;
};

void check_range_count(uint64_t ranges, const char* hint) {
  if (ranges <= kMaxRanges) return;
  ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED), errmsg("the box has too many ranges"),
          errdetail("It has %llu ranges, and the limit is %llu.",
                    static_cast<unsigned long long>(ranges),
                    static_cast<unsigned long long>(kMaxRanges)),
          errhint("%s", hint));
}

RangeRows<RangeCursor>* start_refinement(FunctionCallInfo fcinfo) {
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
  check_range_count(count_ranges(widened),
                    "Pass a threshold such as 500, which widens the box to fewer ranges.");
  return make<RangeRows<RangeCursor>>(fcinfo, *box, RangeCursor(widened), widened == *box);
}

RangeRows<CoverCursor>* start_cover(FunctionCallInfo fcinfo) {
  const auto box = box_argument(PG_GETARG_DATUM(0), PG_GETARG_DATUM(1)).box;
  const int32 max_ranges = PG_GETARG_INT32(2);
  if (max_ranges < 1) {
    ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
            errmsg("argument \"max_ranges\" must be at least 1"),
            errdetail("It is %d.", max_ranges),
            errhint("Pass the most ranges that you want. zrefine() at threshold 0 gives all."));
  }
  if (!box) return nullptr;

  const uint64_t ranges = count_ranges(*box);
  const bool all_exact = ranges <= static_cast<uint64_t>(max_ranges);
  if (static_cast<uint64_t>(max_ranges) > kMaxRanges) {
    check_range_count(ranges, "Pass a max_ranges within the limit.");
  }
  return make<RangeRows<CoverCursor>>(fcinfo, *box, CoverCursor(*box, max_ranges), all_exact);
}

/// `start` returns null for an empty box. The executor checks for a cancel between calls.
template <typename Rows>
Datum return_next(FunctionCallInfo fcinfo, Rows* (*start)(FunctionCallInfo)) {
  if (SRF_IS_FIRSTCALL()) {
    FuncCallContext* call = SRF_FIRSTCALL_INIT();
    MemoryContext caller = MemoryContextSwitchTo(call->multi_call_memory_ctx);
    call->user_fctx = start(fcinfo);
    MemoryContextSwitchTo(caller);
  }
  FuncCallContext* call = SRF_PERCALL_SETUP();
  auto* rows = static_cast<Rows*>(call->user_fctx);
  if (rows == nullptr || rows->done()) SRF_RETURN_DONE(call);
  SRF_RETURN_NEXT(call, rows->next_row());
}

}  // namespace
}  // namespace zrefine

extern "C" Datum zrefine_ranges(PG_FUNCTION_ARGS) {
  return zrefine::return_next(fcinfo, zrefine::start_refinement);
}

extern "C" Datum zcover(PG_FUNCTION_ARGS) {
  return zrefine::return_next(fcinfo, zrefine::start_cover);
}
