// zrefine and zcover.
#include "core/count.h"
#include "core/cover.h"
#include "core/cursor.h"
#include "core/widen.h"
#include "keyspec/arguments.h"
#include "keyspec/functions.h"
#include "pg/range_rows.h"

extern "C" {
PG_FUNCTION_INFO_V1(zrefine_ranges);
PG_FUNCTION_INFO_V1(zcover);
}

namespace zrefine {
namespace {

// The server stores every row of a function in FROM before it returns the first.
constexpr uint64_t kMaxRanges = 10'000'000;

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

}  // namespace
}  // namespace zrefine

extern "C" Datum zrefine_ranges(PG_FUNCTION_ARGS) {
  return zrefine::return_next(fcinfo, zrefine::start_refinement);
}

extern "C" Datum zcover(PG_FUNCTION_ARGS) {
  return zrefine::return_next(fcinfo, zrefine::start_cover);
}
