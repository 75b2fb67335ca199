#include "core/misfit.h"

#include <algorithm>
#include <cmath>

namespace zrefine {
namespace {

/// Fewer rows with a value than these prove nothing.
constexpr int kLeastEvidence = 24;
/// A fit leaves up to a fourteenth of the rows beyond each end.
constexpr double kMostBeyond = 0.3;
/// In bits. A fit for a growing column lags by one, and keeps that for the rows to come.
constexpr double kMostLag = 3;

/// The sampled cells of the rows that have a value, in order.
struct SortedCells {
  uint32_t* first;
  uint32_t* end;

  int size() const { return static_cast<int>(end - first); }

  /// Calls `visit` with each cell, and its number of rows.
  template <typename Visit>
  void each(Visit visit) const {
    for (uint32_t* run = first; run != end;) {
      uint32_t* next = std::upper_bound(run, end, *run);
      visit(*run, static_cast<int>(next - run));
      run = next;
    }
  }
};

// The commonest cell on either side may be one value, such as "never" or an unbounded end.
bool lies_beyond(const NumberCells& numbers, SortedCells cells) {
  const int knots = numbers.knot_count();
  const uint32_t lowest = numbers.cell(knots > 0 ? numbers.knots()[0] : 0);
  const uint32_t highest = numbers.cell(knots > 0 ? numbers.knots()[knots - 1] : 0);
  const uint32_t nan = numbers.cell(NAN);
  int beyond = 0;
  std::array<int, 2> commonest{};
  cells.each([&](uint32_t cell, int rows) {
    if ((cell >= lowest && cell <= highest) || cell == nan) return;
    beyond += rows;
    int& most = commonest[cell > highest ? 1 : 0];
    most = std::max(most, rows);
  });
  return beyond - commonest[0] - commonest[1] > kMostBeyond * cells.size();
}

// A quarter of the values reach across several knots of a fresh fit, however they cluster, and so
// across about a quarter of the cells. The lag is how many bits narrower they are. Overwrites them.
bool is_bunched(Axis axis, SortedCells cells) {
  cells.end = std::unique(cells.first, cells.end);
  if (cells.size() < kLeastEvidence / 2) return false;
  const int quarter = cells.size() / 4;
  const int windows = cells.size() - quarter;
  double lag = 0;
  for (int i = 0; i < windows; ++i) {
    lag += std::log2(axis.last_cell() / 4.0 / (cells.first[i + quarter] - cells.first[i]));
  }
  return lag / windows > kMostLag;
}

bool is_crowded(const Shape& shape, int dim, double repetition, SortedCells cells) {
  // A fit gives a column in doubt about its share of the bits, and no more.
  const int share = std::min(Shape::kMaxKeyBits / shape.dims(), Axis::kMaxBits);
  if (shape.axis(dim).bits() + 3 > share) return false;
  double pairs = 0;
  cells.each([&](uint32_t /*cell*/, int rows) { pairs += rows * (rows - 1.0); });
  const double same_cell = pairs / cells.size() / (cells.size() - 1);
  return std::max(same_cell, 1.0 / shape.axis(dim).last_cell()) > 2 * repetition + 0.002;
}

bool have_shifted(const LabelCells& labels, Axis axis, std::optional<bool> has_long_labels,
                  SortedCells cells) {
  if (labels.listed_count() == 0) return false;
  int listed_rows = 0;
  int commonest = 0;
  cells.each([&](uint32_t cell, int rows) {
    if (!labels.label_in(cell)) return;
    listed_rows += rows;
    commonest = std::max(commonest, rows);
  });
  // A fit's list covers a third of the rows, or else a hundredth with each label.
  const double promised = std::min(1 / 3.0, labels.listed_count() / 100.0) * cells.size();
  if (promised > kLeastEvidence / 2.0 && 4 * listed_rows < promised) return true;
  if (has_long_labels.value_or(listed_rows > 0)) return false;

  // Nor does it leave out a label that is commoner than those on it.
  const double by_chance =
      static_cast<double>(cells.size() - listed_rows) / (axis.last_cell() - labels.listed_count());
  int missed_rows = 0;
  cells.each([&](uint32_t /*cell*/, int rows) {
    if (rows > 2 * commonest + 2 * by_chance + 4) missed_rows += rows;
  });
  return 3 * missed_rows > cells.size();
}

}  // namespace

Misfit find_misfit(const Spec& spec, int dim, const ColumnFacts& facts, uint32_t* cells,
                   int count) {
  const Axis axis = spec.shape.axis(dim);
  const uint32_t null_cell =
      facts.has_numbers ? spec.numbers[dim].null_cell() : spec.labels[dim].null_cell();
  const SortedCells sorted{cells, std::remove(cells, cells + count, null_cell)};
  if (sorted.size() < kLeastEvidence) return Misfit::kNone;
  std::sort(sorted.first, sorted.end);

  if (facts.has_numbers && lies_beyond(spec.numbers[dim], sorted)) return Misfit::kBeyondKnots;
  if (!facts.has_numbers && have_shifted(spec.labels[dim], axis, facts.has_long_labels, sorted)) {
    return Misfit::kShiftedLabels;
  }
  if (is_crowded(spec.shape, dim, facts.repetition, sorted)) return Misfit::kCrowded;
  // A dimension that is alone takes no turns, so it cannot lag.
  const bool can_lag = facts.has_numbers && spec.shape.dims() > 1;
  return can_lag && is_bunched(axis, sorted) ? Misfit::kBunched : Misfit::kNone;
}

}  // namespace zrefine
