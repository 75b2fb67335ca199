// Knots for one dimension of a format 2 key, from a sample. Unlike the cells, this is free to
// change.
#pragma once

#include <array>

#include "core/spec_text.h"

namespace zrefine {

/// What is known of a column's numbers before any is seen.
struct NumberKind {
  enum Meaning : uint8_t {
    kQuantity,
    kTruth,
    kInstant,
    kTimeOfDay,
    kDuration,
    kAddress,
    kLongitude,
    kLatitude,
    /// A point's x or y, which may be in degrees or in metres.
    kCoordinate,
  };
  Meaning meaning = kQuantity;
  /// Every value is a multiple of this. 0 if they can be as close as they like.
  double step = 0;
  /// The start of the present day, as an instant.
  double today = 0;

  Notation notation() const;
};

struct Knots {
  static constexpr int kMost = 17;

  std::array<double, kMost> values{};
  int count = 0;

  /// Drops a knot that is not finite, or not above the last.
  void add(double knot);
};

/// Keeps a summary of the sample, so that trying a number of bits is cheap.
class NumberFit {
 public:
  /// `values` are finite, in the order in which their rows are stored, and get overwritten. Where
  /// they are few or none, typical values of their kind stand in.
  NumberFit(const NumberKind& kind, double* values, int count);

  const NumberKind& kind() const { return kind_; }
  /// Whether new rows are likely to lie beyond the sample. Half of the knots are then kept for
  /// those, so the dimension's first bit tells today's rows nothing.
  bool grows() const { return grows_; }

  /// From 1 to `most` knots, which is at least 3.
  Knots knots(int bits, int most) const;
  /// The share of the rows whose cell, with those knots, may also hold another value.
  double mixed_share(int bits, int most) const;

 private:
  /// Steps between the quantiles that are kept: enough to round a knot within a part of its
  /// interval.
  static constexpr int kSteps = 224;
  static constexpr int kProbes = 256;

  struct Quantile {
    double value;
    /// Queries are likely to name it, so it is not rounded.
    bool is_common;
  };
  /// A row's value, and the nearest others that it should be told from.
  struct Probe {
    double below;
    double value;
    double above;
  };

  void summarise(double* sorted, int count);
  void take_probes(const double* sorted, int count, bool all_seen);
  void trim_outliers();
  bool is_even() const;
  double rounded(int step, int leeway) const;
  void add_headroom(Knots& knots, int count) const;

  NumberKind kind_;
  bool grows_ = false;
  bool is_guess_ = false;
  /// Every value, if there are no more than a scale has knots.
  Knots all_values_;
  std::array<Quantile, kSteps + 1> quantiles_{};
  std::array<Probe, kProbes> probes_{};
  /// Of the rows, those whose value was seen once: about the share of values that were not seen.
  double unseen_share_ = 0;
};

}  // namespace zrefine
