// The spec of a key in format 2: what `zkey` is told about its columns. It is stored in users'
// indexes, so what a text means never changes; docs/formats.md defines it.
//
//   v2 scale(0,10,1000) labels(open,"on hold") pair(1,5;2,9) bits(abcd*4,acd*9)
#pragma once

#include <cstddef>
#include <string_view>

#include "core/cells.h"
#include "core/shape.h"

namespace zrefine {

/// Of the text, in bytes. A longer one would not fit an index's definition anyway.
inline constexpr size_t kMaxSpecSize = 8000;
/// Every dimension tells a value from NULL, and two values from each other.
inline constexpr int kMinSpecBits = 2;

struct Spec {
  /// The dimensions of one column of the row.
  struct Column {
    int first_dim;
    /// 2 for a pair, else 1.
    int dims;
    /// A pair may give cells of their own only to the points with one SRID, and of those only to
    /// the ones within 180 and 90 of the origin.
    std::optional<int32_t> srid = std::nullopt;
    bool is_lonlat = false;
  };

  /// Its keys start at 0.
  Shape shape{1};
  int column_count = 0;
  std::array<Column, kMaxDims> columns{};
  /// A dimension has both, since the column's type may change. The one that the text does not give
  /// has no knots, or no listed labels.
  std::array<NumberCells, kMaxDims> numbers{};
  std::array<LabelCells, kMaxDims> labels{};
  /// It says that it was made without data. No key depends on this.
  bool is_guessed = false;
};

struct SpecError {
  enum Kind { kMalformed, kTooLarge, kUnknownVersion };
  Kind kind;
  /// In bytes from the start of the text.
  size_t at;
  /// What is wrong there, without a capital or a full stop.
  const char* problem;
};

/// The bytes that parse_spec needs for this text.
size_t room_for_spec(std::string_view text);

/// Makes the spec in `room`, which is aligned for a double, and which it then starts at. It keeps
/// nothing of `text`, and must not be moved. Null, with `error` set, if the text is no spec.
const Spec* parse_spec(std::string_view text, void* room, SpecError& error);

}  // namespace zrefine
