// How a value becomes one of a dimension's cells, in key format 2. The results are stored in users'
// indexes, so they never change; docs/formats.md defines them.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "core/axis.h"

namespace zrefine {

/// Cells in the order of the values' numbers.
class NumberCells {
 public:
  NumberCells() = default;
  /// `knots` must outlive this. They are finite and ascending. None is the same as the one knot 0.
  NumberCells(Axis axis, const double* knots, int count);

  /// Never decreases as the number grows, with -0 equal to 0 and NaN above infinity.
  uint32_t cell(double number) const;
  /// Above that of every number.
  uint32_t null_cell() const { return null_cell_; }

  /// The cells from one knot's up to the next one's, among which numbers are spread evenly.
  struct Piece {
    uint32_t first = 0;
    /// The next knot's cell.
    uint32_t end = 0;
    double knot = 0;
    double width = 0;
    double error = 0;

    bool holds(uint32_t cell) const { return first <= cell && cell < end; }
    /// No number in this cell or a later one is smaller.
    double least(uint32_t cell) const {
      return cell == first ? knot : knot + (cell - first - 1) * width - error;
    }
    /// No number in this cell or an earlier one is greater.
    double greatest(uint32_t cell) const {
      return cell == first ? knot : knot + (cell - first) * width + error;
    }
  };
  /// It holds no cell beyond the knots, nor where those are extreme or short of cells.
  Piece piece_around(uint32_t cell) const;

  /// As they were given.
  const double* knots() const { return knots_; }
  int knot_count() const { return count_; }

 private:
  uint32_t cell_of_knot(int index) const;

  const double* knots_ = nullptr;
  int count_ = 0;
  uint32_t null_cell_ = 0;
  /// The cells of the first and the last knot.
  uint32_t start_ = 0;
  uint32_t end_ = 0;
};

/// Cells in no order, for values that are only told apart.
///
/// The listed labels, then NULL, then the hashes of all other labels are numbered from 0. A cell is
/// such a number with its bits reversed, so that neighbours in the list part at the key's top.
class LabelCells {
 public:
  struct Listed {
    std::string_view label;
    /// Its position in the list.
    uint32_t number;
  };

  /// How many labels a dimension can list: NULL and the other labels need a cell each.
  static constexpr uint64_t capacity(Axis axis) { return axis.last_cell() - 1; }

  /// The order of the constructor's `sorted`.
  static bool precedes(std::string_view a, std::string_view b) {
    return a.size() != b.size() ? a.size() < b.size() : a < b;
  }

  LabelCells() = default;
  /// Both arrays must outlive this, and hold the same `count` labels, none of which ends in a
  /// blank.
  LabelCells(Axis axis, const std::string_view* list, const Listed* sorted, int count);

  uint32_t cell(std::string_view label) const {
    const auto own = listed_cell(label);
    return own ? *own : unlisted_cell(label);
  }
  /// A cell that holds this label and no other.
  std::optional<uint32_t> listed_cell(std::string_view label) const;
  /// The cell that it has unless it is listed. Trailing blanks do not change that.
  uint32_t unlisted_cell(std::string_view label) const;
  /// For an enum's label, whose text may change.
  uint32_t cell_of_oid(uint32_t oid) const;
  uint32_t null_cell() const { return reversed(count_); }

  /// The label that has `cell` to itself, if any.
  std::optional<std::string_view> label_in(uint32_t cell) const;
  std::string_view listed(int number) const { return list_[number]; }
  int listed_count() const { return static_cast<int>(count_); }

 private:
  uint32_t reversed(uint32_t number) const;
  uint32_t cell_of_hash(uint64_t hash) const;

  const std::string_view* list_ = nullptr;
  const Listed* sorted_ = nullptr;
  uint32_t count_ = 0;
  int bits_ = 0;
};

std::string_view without_trailing_blanks(std::string_view label);

/// The same on every CPU.
uint64_t hash_label(std::string_view label);

}  // namespace zrefine
