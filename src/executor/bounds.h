// Turns the plan's conditions and the current parameters into keys.
#pragma once

#include "executor/key_set.h"
#include "executor/operands.h"
#include "types/scale_bounds.h"

namespace zrefine {

class BoundsBuilder {
 public:
  struct Result {
    /// Holds the key of every row that satisfies the conditions, unless that key is NULL.
    KeySet keys;
    /// It holds more keys than the conditions describe, as they gave too many boxes, or boxes of
    /// several shapes.
    bool coarsened;
  };

  /// `entries` is about how many the index has.
  BoundsBuilder(const ScanPlan& plan, const Operands& operands, double entries);

  /// Allocates in the current memory context.
  Result build();

 private:
  using Boxes = Vector<Box>;

  /// Each consumes the subtree at next_step_, and gives boxes that hold what it accepts.
  Boxes evaluate();
  Boxes evaluate_root();
  Boxes evaluate_and(int children);
  Boxes evaluate_or(int children);
  Boxes evaluate_any(const Step& step);
  Boxes evaluate_within(const Step& step);

  Interval coordinates_where(const Step& step, Datum value) const;
  Interval coordinates_of(Places places) const;
  Interval key_interval() const;
  void add_slab(Boxes& boxes, int dim, Interval coordinates);
  void add(Boxes& boxes, const Box& box);
  static void merge(Boxes& boxes, int keep);
  void coarsen(Boxes& boxes, int keep);
  Boxes intersect_all(Boxes a, Boxes b);

  const ScanPlan& plan_;
  const Operands& operands_;
  std::array<const ColumnScale*, kMaxDims> scales_{};
  /// The most boxes for a list that has an InListFilter behind it.
  int list_boxes_ = 0;

  Vector<InListFilter> filters_;
  const Step* next_step_ = nullptr;
  const Shape* shape_ = nullptr;
  /// An opaque key takes its shape from the first zwithin.
  bool shape_known_ = false;
  bool coarsened_ = false;
  /// zwithin was given corners of another length than the key's, or than its other calls'.
  bool shapes_differ_ = false;
};

}  // namespace zrefine
