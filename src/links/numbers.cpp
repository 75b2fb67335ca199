// Arithmetic and rounding, backwards.
#include <cfloat>
#include <clocale>

#include "links/link.h"

extern "C" {
#include "catalog/pg_type.h"
#include "datatype/timestamp.h"
#include "utils/pg_locale.h"
}

namespace zrefine {
namespace {

constexpr double kDay = USECS_PER_DAY;
/// Under half of the longest.
constexpr double kLongInterval = 1e21;

Span negated(Span span) { return {-span.hi, -span.lo}; }

Span times(Span span, double factor) {
  if (factor < 0) span = negated(span);
  return widened({span.lo * std::abs(factor), span.hi * std::abs(factor)}, kRoundoff);
}

Span plus(Span span, double addend) {
  return widened({span.lo + addend, span.hi + addend}, kRoundoff, std::abs(addend) * kRoundoff);
}

/// The results as they were before the server rounded them to their type.
Span unrounded(const Link& link, Span results) {
  const bool is_numeric = link.result_type == NUMERICOID;
  // A real has 24 bits, and becomes a numeric by way of six digits.
  if (link.result_type == FLOAT4OID || (is_numeric && link.argument_type == FLOAT4OID)) {
    return widened(results, 1e-5, FLT_MIN);
  }
  // An infinite interval has a finite number, which no sum changes.
  if (link.result_type == INTERVALOID) {
    return {results.lo > -kLongInterval ? std::min(results.lo, kLongInterval) : -INFINITY,
            results.hi < kLongInterval ? std::max(results.hi, -kLongInterval) : INFINITY};
  }
  if (!is_numeric && link.result_type != FLOAT8OID) return results;
  // A numeric's quotients and roots have 15 digits at least, but its powers only 16 places.
  return widened(results, 1e-13, is_numeric && link.kind == Link::kPower ? 1e-15 : 0);
}

Span before_rounding(Span results, double step) { return widened(results, kRoundoff, step / 2); }

Span before_truncating(Span results, double step) {
  return widened({results.lo > 0 ? results.lo : results.lo - step,
                  results.hi < 0 ? results.hi : results.hi + step},
                 kRoundoff);
}

void add_both_signs(Span sizes, Values& out) {
  if (sizes.hi < 0) return;
  if (sizes.lo <= 0) return out.add({-sizes.hi, sizes.hi});
  out.add(negated(sizes));
  out.add(sizes);
}

void add_roots(Span powers, double exponent, Values& out) {
  const auto root = [=](double power) {
    return std::copysign(std::pow(std::abs(power), 1 / exponent), power);
  };
  // The error in 1 / exponent grows with the root's logarithm.
  const Span roots = widened({root(powers.lo), root(powers.hi)}, 1e-12);
  const double parity = std::fmod(exponent, 2);
  if (parity == 0) return add_both_signs(roots, out);
  // A negative number has no fractional power.
  out.add({parity == 1 ? roots.lo : std::max(roots.lo, 0.0), roots.hi});
}

/// For sums and differences, where an integer beside a date counts days.
void add_before_sum(const Link& link, double a, Span results, Values& out) {
  const bool dated = link.argument_type == DATEOID || link.result_type == DATEOID;
  if (dated && is_integer(link.result_type)) results = times(results, kDay);
  if (dated && is_integer(link.operand_type)) a *= kDay;
  Span before = plus(results, link.kind == Link::kSubtract ? a : -a);
  if (link.kind == Link::kSubtractFrom) before = negated(before);
  out.add(dated && is_integer(link.argument_type) ? times(before, 1 / kDay) : before);
}

/// As the cast to numeric takes it from lc_monetary.
double money_per_unit() {
  const auto places = static_cast<unsigned char>(PGLC_localeconv()->frac_digits);
  return std::pow(10, places <= 10 ? places : 2);
}

void add_before(const Link& link, double a, Span results, Values& out) {
  results = unrounded(link, results);
  const bool to_integer = is_integer(link.result_type);
  switch (link.kind) {
    case Link::kCast:
      return out.add(to_integer ? before_rounding(results, 1) : results);
    case Link::kAdd:
    case Link::kSubtract:
    case Link::kSubtractFrom:
      return add_before_sum(link, a, results, out);
    case Link::kMultiply:
      return out.add(times(results, 1 / a));
    case Link::kDivide:
      return out.add(times(to_integer ? before_truncating(results, 1) : results, a));
    case Link::kNegate:
      return out.add(negated(results));
    case Link::kAbs:
      return add_both_signs(results, out);
    case Link::kSquare:
      return add_roots(results, 2, out);
    case Link::kSqrt:
      return add_roots(results, 0.5, out);
    case Link::kPower:
      return add_roots(results, a, out);
    case Link::kRound:
    case Link::kPrecision:
      return out.add(before_rounding(results, std::pow(10, -a)));
    case Link::kTruncate:
      return out.add(before_truncating(results, std::pow(10, -a)));
    case Link::kFloor:
      return out.add(widened({results.lo, results.hi + 1}, kRoundoff));
    case Link::kCeil:
      return out.add(widened({results.lo - 1, results.hi}, kRoundoff));
    case Link::kTerm:
      return out.add({-INFINITY, results.hi});
    case Link::kFromMoney:
      return out.add(times(results, money_per_unit()));
    default:
      Assert(link.kind == Link::kFromEpoch);
      return out.add(plus(times(before_rounding(results, 1), 1.0 / USECS_PER_SEC),
                          (POSTGRES_EPOCH_JDATE - UNIX_EPOCH_JDATE) * double{SECS_PER_DAY}));
  }
}

/// The decimal places of its number that a type modifier keeps.
std::optional<double> places_of(Oid type, int32 modifier) {
  if (type != NUMERICOID) return modifier >= 0 ? std::optional(modifier - 6) : std::nullopt;
  if (modifier < VARHDRSZ) return std::nullopt;
  // The scale is a signed number in the low 11 bits.
  const int32 scale = (modifier - VARHDRSZ) % 2048;
  return scale < 1024 ? scale : scale - 2048;
}

/// Absent where it could make NaN of a number, or is too extreme to reckon with.
std::optional<double> usable_operand(const BoundLink& link) {
  if (!link.a) return 0;
  const auto a = link.kind == Link::kPrecision ? places_of(link.result_type, DatumGetInt32(*link.a))
                                               : number_of(*find_type(link.operand_type), *link.a);
  const auto if_within = [&](double lo, double size, double hi) {
    return size >= lo && size <= hi ? a : std::nullopt;
  };
  if (!a) return std::nullopt;
  switch (link.kind) {
    case Link::kMultiply:
    case Link::kDivide:
      return if_within(1e-300, std::abs(*a), 1e300);
    case Link::kPower:
      return if_within(1.0 / 64, *a, 64);
    case Link::kRound:
    case Link::kTruncate:
    case Link::kPrecision:
      return if_within(-300, *a, 300);
    default:
      return if_within(0, std::abs(*a), link.operand_type == INTERVALOID ? kLongInterval : 1e300);
  }
}

}  // namespace

Span widened(Span span, double relative, double absolute) {
  const auto lowered = [=](double end) {
    end = std::min(end, DBL_MAX);
    return std::isinf(end) ? end : end - (std::abs(end) * relative + absolute + 2 * DBL_MIN);
  };
  return {lowered(span.lo), -lowered(-span.hi)};
}

std::optional<Values> numbers_before(const BoundLink& link, const Values& results) {
  const auto a = usable_operand(link);
  // The sum's other term may be the NaN.
  if (!a || (link.kind == Link::kTerm && results.nan)) return std::nullopt;
  Values arguments{{}, results.nan};
  for (const Span span : results.spans) add_before(link, *a, span, arguments);

  // On PostgreSQL 15, the difference of two timestamps that are 292,000 years apart wraps around.
  if (PG_VERSION_NUM < 160000 && link.result_type == INTERVALOID &&
      link.argument_type != INTERVALOID && link.argument_type != TIMEOID) {
    if (*a > 9e18) return std::nullopt;
    if (*a < 0) arguments.add({9e18, INFINITY});
  }
  return arguments;
}

}  // namespace zrefine
