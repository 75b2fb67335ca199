#include "core/notation.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <cstdlib>

namespace zrefine {
namespace {

// On either side of a decimal point.
constexpr size_t kMaxDigits = 24;
constexpr int64_t kSecond = 1000000;

/// Takes pieces off the front of a text. After a failure it goes on, with results of no meaning.
class Pieces {
 public:
  explicit Pieces(std::string_view text) : rest_(text) {}

  bool take(char wanted) {
    if (rest_.empty() || rest_.front() != wanted) return false;
    rest_.remove_prefix(1);
    return true;
  }
  void require(bool holds) { failed_ |= !holds; }

  std::string_view digits(size_t fewest, size_t most) {
    const size_t count = std::min({rest_.find_first_not_of("0123456789"), rest_.size(), most});
    require(count >= fewest);
    const std::string_view found(rest_.data(), count);
    rest_.remove_prefix(count);
    return found;
  }
  int64_t number(size_t fewest_digits, size_t most_digits, int64_t least, int64_t greatest) {
    const int64_t found = value_of(digits(fewest_digits, most_digits));
    require(found >= least && found <= greatest);
    return std::clamp(found, least, greatest);
  }
  static int64_t value_of(std::string_view digits) {
    int64_t value = 0;
    for (const char digit : digits) value = 10 * value + (digit - '0');
    return value;
  }

  std::optional<double> result(double value) const {
    if (failed_ || !rest_.empty() || !std::isfinite(value)) return std::nullopt;
    return value;
  }

 private:
  std::string_view rest_;
  bool failed_ = false;
};

/// What follows the hours of a time.
int64_t read_clock(Pieces& pieces, int64_t hours) {
  pieces.require(pieces.take(':'));
  int64_t time = (60 * hours + pieces.number(2, 2, 0, 59)) * 60 * kSecond;
  if (!pieces.take(':')) return time;
  time += pieces.number(2, 2, 0, 59) * kSecond;
  if (!pieces.take('.')) return time;
  const std::string_view digits = pieces.digits(1, 6);
  int64_t fraction = Pieces::value_of(digits);
  for (size_t place = digits.size(); place < 6; ++place) fraction *= 10;
  return time + fraction;
}

int64_t days_before_year(int64_t year) {
  const int64_t past = year - 1;
  return 365 * past + past / 4 - past / 100 + past / 400;
}

std::optional<double> read_instant(Pieces pieces) {
  const int64_t year = pieces.number(4, 4, 1, 9999);
  pieces.require(pieces.take('-'));
  const int64_t month = pieces.number(2, 2, 1, 12);
  pieces.require(pieces.take('-'));
  std::array<int64_t, 12> lengths = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
  lengths[1] += days_before_year(year + 1) - days_before_year(year) - 365;
  int64_t days = days_before_year(year) - days_before_year(2000);
  for (int64_t past = 0; past < month - 1; ++past) days += lengths[past];
  days += pieces.number(2, 2, 1, lengths[month - 1]) - 1;
  const int64_t time = pieces.take('T') ? read_clock(pieces, pieces.number(2, 2, 0, 23)) : 0;
  return pieces.result(static_cast<double>(days * 24 * 3600 * kSecond + time));
}

std::optional<double> read_duration(Pieces pieces) {
  const int64_t sign = pieces.take('-') ? -1 : 1;
  const int64_t time = read_clock(pieces, pieces.number(1, 9, 0, 999999999));
  return pieces.result(static_cast<double>(sign * time));
}

std::optional<double> read_decimal(Pieces pieces) {
  const double sign = pieces.take('-') ? -1 : 1;
  const std::string_view whole = pieces.digits(1, kMaxDigits);
  const std::string_view fraction = pieces.take('.') ? pieces.digits(1, kMaxDigits) : "";
  int64_t exponent = 0;
  if (pieces.take('e')) {
    const int64_t direction = pieces.take('-') ? -1 : 1;
    if (direction > 0) pieces.take('+');
    exponent = direction * pieces.number(1, 3, 0, 999);
  }
  // Only the decimal point depends on the locale, so strtod is given none.
  std::array<char, 2 * kMaxDigits + 8> text{};
  char* end = std::copy(whole.begin(), whole.end(), text.data());
  end = std::copy(fraction.begin(), fraction.end(), end);
  *end++ = 'e';
  std::to_chars(end, &text.back(), exponent - static_cast<int64_t>(fraction.size()));
  return pieces.result(sign * std::strtod(text.data(), nullptr));
}

}  // namespace

std::optional<double> read_knot(std::string_view text) {
  if (const auto decimal = read_decimal(Pieces(text))) return decimal;
  if (const auto instant = read_instant(Pieces(text))) return instant;
  return read_duration(Pieces(text));
}

}  // namespace zrefine
