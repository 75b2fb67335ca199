// A cursor's ranges as the rows of a set-returning function: one a call, in constant memory.
#pragma once

#include "core/cursor.h"
#include "pg/server.h"

extern "C" {
#include "access/htup_details.h"
#include "funcapi.h"
}

namespace zrefine {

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

}  // namespace zrefine
