#include "links/chain.h"

extern "C" {
#include "access/stratnum.h"
#include "catalog/pg_type.h"
#include "utils/date.h"
#include "utils/fmgrprotos.h"
#include "utils/numeric.h"
#include "utils/timestamp.h"
}

namespace zrefine {
namespace {

bool has_nan(Oid type) { return type == FLOAT4OID || type == FLOAT8OID || type == NUMERICOID; }

// A grain is a number that every finite value is a multiple of, or 0 if there is none. It keeps
// `ts::date < $1` from reading another day, and the padding of one link from growing in the next.

double grain_of(Oid type) {
  if (type == DATEOID) return USECS_PER_DAY;
  return has_nan(type) ? 0 : 1;
}

double grain_after(const BoundLink& link, double grain) {
  if (!has_nan(link.result_type)) return grain_of(link.result_type);
  switch (link.kind) {
    case Link::kCast:
    case Link::kNegate:
    case Link::kAbs:
      return grain;
    case Link::kRound:
    case Link::kTruncate:
      return !link.a || DatumGetInt32(*link.a) <= 0;
    case Link::kFloor:
    case Link::kCeil:
      return 1;
    case Link::kExtract:
      return is_whole_field(*link.a);
    default:
      return 0;
  }
}

/// Moves the ends inward to multiples of `grain`, and drops what is then empty.
void narrow_to_grain(Values& values, double grain) {
  if (grain == 0) return;
  int kept = 0;
  for (Span span : values.spans) {
    if (std::abs(span.lo) < kExactIntegers) span.lo = std::ceil(span.lo / grain) * grain;
    if (std::abs(span.hi) < kExactIntegers) span.hi = std::floor(span.hi / grain) * grain;
    if (span.lo <= span.hi) values.spans[kept++] = span;
  }
  values.spans.truncate(kept);
}

bool is_exactly(double number, Datum value, Oid type) {
  if (std::abs(number) >= kExactIntegers) return false;
  if (type != NUMERICOID) return true;
  const Datum whole = NumericGetDatum(int64_to_numeric(static_cast<int64>(number)));
  const bool same = DatumGetBool(DirectFunctionCall2(numeric_eq, whole, value));
  pfree(DatumGetPointer(whole));
  return same;
}

Values values_where(int strategy, Datum value, Oid type, Oid result_type, double grain) {
  Assert(strategy >= BTLessStrategyNumber && strategy <= BTGreaterStrategyNumber);
  const bool below = strategy >= BTEqualStrategyNumber;
  const bool above = strategy <= BTEqualStrategyNumber;
  const bool strict = strategy == BTLessStrategyNumber || strategy == BTGreaterStrategyNumber;
  double number = number_of(*find_type(type), value);
  Values values;
  if (std::isnan(number)) {
    if (!below) values.add({-INFINITY, INFINITY});
    values.nan = !strict;
    return values;
  }
  if (result_type == TIMESTAMPTZOID && type != TIMESTAMPTZOID) {
    // A time that does not fit lies between the finite instants and an infinity.
    int overflow = 0;
    const TimestampTz instant =
        type == DATEOID ? date2timestamptz_opt_overflow(DatumGetDateADT(value), &overflow)
                        : timestamp2timestamptz_opt_overflow(DatumGetTimestamp(value), &overflow);
    if (overflow != 0) {
      number = static_cast<double>(overflow > 0 ? END_TIMESTAMP : MIN_TIMESTAMP);
    } else {
      number = number_of(*find_type(TIMESTAMPTZOID), TimestampTzGetDatum(instant));
    }
  }

  Span span{below ? number : -INFINITY, above ? number : INFINITY};
  if (!is_exactly(number, value, type)) {
    span = widened(span, kRoundoff);
  } else if (strict && grain > 0) {
    if (below) span.lo = (std::floor(number / grain) + 1) * grain;
    if (above) span.hi = (std::ceil(number / grain) - 1) * grain;
  }
  values.add(span);
  values.nan = !above && has_nan(result_type);
  return values;
}

Values before(const BoundLink& link, const Values& results) {
  const auto found = link.kind >= Link::kSubnet        ? networks_before(link)
                     : link.kind >= Link::kInShape     ? coordinates_before(link, results)
                     : link.kind >= Link::kConvertTime ? times_before(link, results)
                                                       : numbers_before(link, results);
  Values arguments = found.value_or(Values{{}, true});
  if (!found) arguments.add({-INFINITY, INFINITY});
  arguments.nan &= has_nan(link.argument_type);
  return arguments;
}

}  // namespace

Vector<Span> Chain::spans_where(int strategy, Datum value, Oid type) const {
  Assert(length_ > 0);
  // Of each link's result, and then of the column.
  std::array<double, kMaxLinks + 1> grains{};
  grains[length_] = grain_of(links_[length_ - 1].argument_type);
  for (int i = length_ - 1; i >= 0; --i) grains[i] = grain_after(links_[i], grains[i + 1]);

  Values values = values_where(strategy, value, type, links_[0].result_type, grains[0]);
  narrow_to_grain(values, grains[0]);
  for (int i = 0; i < length_ && (values.nan || !values.spans.empty()); ++i) {
    std::exchange(values, before(links_[i], values)).spans.release();
    narrow_to_grain(values, grains[i + 1]);
  }

  if (!values.nan) return values.spans;
  if (values.spans.empty() || values.spans.end()[-1].hi != INFINITY) {
    values.spans.push_back({NAN, NAN});
  }
  values.spans.end()[-1].hi = NAN;
  return values.spans;
}

std::optional<double> Chain::typical_width() const {
  // Any result will do that is not skipped. Every unit of time starts on 1 January 2001.
  const Line line = find_type(links_[0].result_type)->family->line;
  if (line != Line::kNumber && line != Line::kInstant) return std::nullopt;
  double width = 0;
  for (const Span span : line == Line::kNumber
                             ? spans_where(BTEqualStrategyNumber, Int32GetDatum(2001), INT4OID)
                             : spans_where(BTEqualStrategyNumber, DateADTGetDatum(366), DATEOID)) {
    width += span.hi - span.lo;
  }
  return std::isfinite(width) ? std::optional(width) : std::nullopt;
}

}  // namespace zrefine
