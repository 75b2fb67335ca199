// Fits a whole spec to its columns' samples: deals out the key's bits, and keeps the text short.
#pragma once

#include "core/label_fit.h"
#include "core/number_fit.h"

namespace zrefine {

/// A dimension has one of these.
struct DimensionFit {
  const NumberFit* numbers = nullptr;
  const LabelFit* labels = nullptr;
  /// Set for the second dimension of a pair. Both have numbers.
  bool ends_pair = false;
  /// Set for both dimensions of a point.
  bool is_point = false;
  /// What Spec::Column has, for the second of those.
  std::optional<int32_t> srid = std::nullopt;
  bool is_lonlat = false;
  /// For both: how many of its bits come before those of all other columns.
  int leading_bits = kMarginBits;

  /// A scale's margins are a sixteenth of its cells. With these bits of a point on top of the key,
  /// the corner that has the special cell is one stretch of keys, which costs a query one descent.
  static constexpr int kMarginBits = 4;
};

/// A spec longer than this is tiresome in a table's description.
inline constexpr size_t kReadableSpecSize = 1200;

/// The characters that this text takes in a stored expression, which spells out each byte's value.
size_t stored_size(std::string_view text);

/// Takes 1 to kMaxDims dimensions. Gives up labels and knots until the text is of a readable size
/// and its stored_size is at most `room`, or else until it has no labels and three knots a scale.
SpecText fit_spec(const DimensionFit* dims, int count, size_t room);

}  // namespace zrefine
