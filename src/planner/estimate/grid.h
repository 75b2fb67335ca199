// The index as a grid of equal cells, for telling how many leaves a box meets without reading any.
#pragma once

#include "planner/clauses/scan_match.h"

namespace zrefine {

/// Boxes, by the server's estimates of the clauses behind them.
struct Footprint {
  /// How the boxes lie along one dimension.
  struct Extent {
    /// The share of the rows that they span.
    Selectivity length = 1;
    double pieces = 1;
  };

  /// The share of the rows inside.
  Selectivity share = 1;
  std::array<Extent, kMaxDims> extents{};

  void narrow(int dim, Selectivity by) {
    share *= by;
    extents[dim].length *= by;
  }
};

/// `chosen` has a flag for each of the match's boxes.
Footprint footprint_of(PlannerInfo* root, const ZIndex& index, const ScanMatch& match,
                       const Vector<bool>& chosen);

/// The leaves are cells of the grid, and so are the blocks of keys within them. Along each
/// dimension, a box meets as many as its length spans, and one more for its ends.
class Grid {
 public:
  /// Cuts every dimension equally often, or as zkey's spec deals the bits.
  Grid(const ZIndex& index, double leaves, double entries);

  /// Allows for a zencode key whose columns differ in range. Its cells are cubes of coordinates, so
  /// a column that has few is cut less often, or not at all.
  void fit_to_ranges(PlannerInfo* root, const ZIndex& index);

  double slices_met(const Footprint& boxes, int dim) const;
  double leaves_met(const Footprint& boxes) const;
  /// How often a block of keys is tested against a box.
  double box_tests(const Footprint& boxes) const;

 private:
  int dims_;
  /// Into how many slices the leaves cut each dimension, and the blocks each of those.
  std::array<double, kMaxDims> slices_{};
  double blocks_per_slice_;
};

}  // namespace zrefine
