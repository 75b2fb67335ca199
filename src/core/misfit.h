// Whether a spec still suits the rows, judged by the cells of some of their keys.
//
// No test here may hold for a spec that was just fitted, or a monitor would refit for ever. So each
// leaves alone what no fit can change: a common value, an outlier, or a lack of bits to share out.
#pragma once

#include <optional>

#include "core/spec.h"

namespace zrefine {

enum class Misfit : uint8_t {
  kNone,
  /// Many rows are below the first knot or above the last.
  kBeyondKnots,
  /// The rows take up a small part of the dimension's cells, so its top bits do not divide them.
  kBunched,
  /// Cells hold many values each, while the key has bits to spare.
  kCrowded,
  /// The labels that are listed are no longer the common ones.
  kShiftedLabels,
};

/// What the cells cannot tell about a dimension's column.
struct ColumnFacts {
  bool has_numbers = true;
  /// How likely two rows with a value are to have the same one. 1 if that is not known.
  double repetition = 1;
  /// Its common labels may be too long to list. Absent if that is not known.
  std::optional<bool> has_long_labels;
};

/// `cells` are those of an even sample of the rows, and get overwritten.
Misfit find_misfit(const Spec& spec, int dim, const ColumnFacts& facts, uint32_t* cells, int count);

}  // namespace zrefine
