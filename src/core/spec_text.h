// Writes the text of a spec, for core/spec.h to read back.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

#include "core/spec.h"

namespace zrefine {

/// How a knot is written. One that its notation cannot hold is written as a decimal.
enum class Notation : uint8_t { kDecimal, kInstant, kDuration };

/// The number from `lo` to `hi` that is shortest in this notation, or nearly so. It is `near`,
/// which lies between them, with its last digits or smallest units rounded away.
double roundest(double lo, double near, double hi, Notation notation);

/// No text depends on the locale. What exceeds kMaxSpecSize is dropped, and leaves it full().
class SpecText {
 public:
  void add(std::string_view syntax);
  void add_digits(int64_t number, int width = 1);
  /// A finite number, which is read back exactly.
  void add_knot(double knot, Notation notation);
  /// Unless the label `is_text`, only its ASCII is taken for characters.
  void add_label(std::string_view label, bool is_text);
  /// The dimensions that own the key's bits, from the top.
  void add_pattern(const uint8_t* owners, int count);

  std::string_view view() const { return {bytes_.data(), size_}; }
  bool full() const { return size_ == bytes_.size(); }

 private:
  void add(char byte);
  void add_decimal(double number);
  void add_date(int64_t days);
  void add_clock(int64_t micros);

  std::array<char, kMaxSpecSize> bytes_{};
  size_t size_ = 0;
};

}  // namespace zrefine
