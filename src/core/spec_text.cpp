#include "core/spec_text.h"

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <cstring>

namespace zrefine {
namespace {

constexpr int64_t kSecondMicros = 1000000;
constexpr int64_t kMinuteMicros = 60 * kSecondMicros;
constexpr int64_t kHourMicros = 60 * kMinuteMicros;
constexpr int64_t kDayMicros = 24 * kHourMicros;
/// 0001-01-01 and 10000-01-01, from 2000-01-01.
constexpr int64_t kFirstDay = -730119;
constexpr int64_t kEndDay = 2921940;
constexpr int64_t kLongestDuration = 100000 * kHourMicros;
/// These tell any two doubles apart.
constexpr int kEnoughDigits = 17;

/// digits * 10^exponent
struct Decimal {
  int64_t digits;
  int exponent;
};

// Both go round the decimal point, which is the locale's.

Decimal to_digits(double number, int count) {
  std::array<char, 40> text{};
  std::snprintf(text.data(), text.size(), "%.*e", count - 1, number);
  int64_t digits = 0;
  const char* at = text.data();
  for (; *at != 'e'; ++at) {
    if (*at >= '0' && *at <= '9') digits = 10 * digits + (*at - '0');
  }
  return {number < 0 ? -digits : digits,
          static_cast<int>(std::strtol(at + 1, nullptr, 10)) - (count - 1)};
}

double value_of(Decimal decimal) {
  std::array<char, 40> text{};
  std::snprintf(text.data(), text.size(), "%llde%d", static_cast<long long>(decimal.digits),
                decimal.exponent);
  return std::strtod(text.data(), nullptr);
}

Decimal shortest_decimal(double lo, double near, double hi) {
  if (lo <= 0 && hi >= 0) return {0, 0};
  for (int count = 1; count < kEnoughDigits; ++count) {
    const Decimal rounded = to_digits(near, count);
    const double value = value_of(rounded);
    if (value >= lo && value <= hi && std::isfinite(value)) return rounded;
  }
  return to_digits(near, kEnoughDigits);
}

bool can_write(double knot, Notation notation) {
  if (notation == Notation::kDecimal || knot != std::floor(knot)) return false;
  if (notation == Notation::kDuration) return std::abs(knot) < double{kLongestDuration};
  return knot >= double{kFirstDay} * kDayMicros && knot < double{kEndDay} * kDayMicros;
}

bool is_leap(int64_t year) { return year % 4 == 0 && (year % 100 != 0 || year % 400 == 0); }

bool is_bare(char byte) {
  return (byte >= 'a' && byte <= 'z') || (byte >= 'A' && byte <= 'Z') ||
         (byte >= '0' && byte <= '9') || (byte != 0 && std::strchr("_.+-/@:", byte) != nullptr);
}

}  // namespace

double roundest(double lo, double near, double hi, Notation notation) {
  ZREFINE_REQUIRE(lo <= near && near <= hi && std::isfinite(near));
  if (notation != Notation::kDecimal) {
    for (const double unit : {kDayMicros, kHourMicros, kMinuteMicros, kSecondMicros,
                              kSecondMicros / 1000, int64_t{1}}) {
      const double rounded = std::round(near / unit) * unit;
      if (rounded >= lo && rounded <= hi && can_write(rounded, notation)) return rounded;
    }
  }
  return value_of(shortest_decimal(lo, near, hi));
}

void SpecText::add(char byte) {
  if (!full()) bytes_[size_++] = byte;
}

void SpecText::add(std::string_view syntax) {
  for (const char byte : syntax) add(byte);
}

void SpecText::add_digits(int64_t number, int width) {
  std::array<char, 24> text{};
  std::snprintf(text.data(), text.size(), "%0*lld", width, static_cast<long long>(number));
  add(text.data());
}

void SpecText::add_decimal(double number) {
  const auto [digits, exponent] = shortest_decimal(number, number, number);
  if (exponent > 4 || exponent < -kEnoughDigits) {
    add_digits(digits);
    add('e');
    add_digits(exponent);
  } else if (exponent >= 0) {
    add_digits(digits);
    for (int zero = 0; zero < exponent; ++zero) add('0');
  } else {
    int64_t one = 1;
    for (int place = 0; place < -exponent; ++place) one *= 10;
    if (digits < 0) add('-');
    add_digits(std::abs(digits) / one);
    add('.');
    add_digits(std::abs(digits) % one, -exponent);
  }
}

void SpecText::add_date(int64_t days) {
  constexpr int64_t kDaysIn400Years = 146097;
  int64_t year = 1 + (days - kFirstDay) / kDaysIn400Years * 400;
  int64_t day = (days - kFirstDay) % kDaysIn400Years;
  while (day >= (is_leap(year) ? 366 : 365)) day -= is_leap(year++) ? 366 : 365;
  const std::array<int, 12> lengths = {
      31, is_leap(year) ? 29 : 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
  int month = 0;
  while (day >= lengths[month]) day -= lengths[month++];
  add_digits(year, 4);
  add('-');
  add_digits(month + 1, 2);
  add('-');
  add_digits(day + 1, 2);
}

void SpecText::add_clock(int64_t micros) {
  add_digits(micros / kHourMicros, 2);
  add(':');
  add_digits(micros % kHourMicros / kMinuteMicros, 2);
  if (micros % kMinuteMicros == 0) return;
  add(':');
  add_digits(micros % kMinuteMicros / kSecondMicros, 2);
  int64_t fraction = micros % kSecondMicros;
  if (fraction == 0) return;
  int places = 6;
  for (; fraction % 10 == 0; fraction /= 10) --places;
  add('.');
  add_digits(fraction, places);
}

void SpecText::add_knot(double knot, Notation notation) {
  ZREFINE_REQUIRE(std::isfinite(knot));
  if (!can_write(knot, notation)) {
    add_decimal(knot);
    return;
  }
  const auto micros = static_cast<int64_t>(knot);
  if (notation == Notation::kDuration) {
    if (micros < 0) add('-');
    add_clock(std::abs(micros));
    return;
  }
  const int64_t time = (micros % kDayMicros + kDayMicros) % kDayMicros;
  add_date((micros - time) / kDayMicros);
  if (time == 0) return;
  add('T');
  add_clock(time);
}

void SpecText::add_label(std::string_view label, bool is_text) {
  const auto is_shown = [is_text](unsigned char byte) {
    return byte >= ' ' && (byte < 0x7F || (byte > 0x7F && is_text));
  };
  if (!label.empty() && std::all_of(label.begin(), label.end(), is_bare)) {
    add(label);
  } else if (std::all_of(label.begin(), label.end(), is_shown)) {
    add('"');
    for (const char byte : label) {
      if (byte == '"') add('"');
      add(byte);
    }
    add('"');
  } else {
    add('#');
    for (const unsigned char byte : label) {
      for (const int digit : {byte / 16, byte % 16}) add("0123456789abcdef"[digit]);
    }
  }
}

void SpecText::add_pattern(const uint8_t* owners, int count) {
  add("bits(");
  for (const uint8_t *turn = owners, *end = owners + count; turn != end;) {
    // A turn ends where the dimensions stop ascending.
    const auto end_of = [end](const uint8_t* start) {
      while (++start != end && *start > start[-1]) continue;
      return start;
    };
    if (turn != owners) add(',');
    const uint8_t* turn_end = end_of(turn);
    for (const uint8_t* owner = turn; owner != turn_end; ++owner) {
      add(static_cast<char>('a' + *owner));
    }
    int times = 1;
    const uint8_t* next = turn_end;
    for (; next != end && std::equal(turn, turn_end, next, end_of(next)); next = end_of(next)) {
      ++times;
    }
    if (times > 1) {
      add('*');
      add_digits(times);
    }
    turn = next;
  }
  add(')');
}

}  // namespace zrefine
