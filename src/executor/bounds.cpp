#include "executor/bounds.h"

#include "executor/in_list_filter.h"
#include "keyspec/arguments.h"

extern "C" {
#include "utils/array.h"
}

namespace zrefine {

BoundsBuilder::BoundsBuilder(const ScanPlan& plan, const Operands& operands, double entries)
    : plan_(plan), operands_(operands) {
  const ScanPlan::Settings& settings = plan.settings;
  if (settings.kind != KeyKind::kOpaque) {
    const KeySpec& spec = planned_key(settings.table, settings.index, plan.prefix.size(),
                                      settings.kind, settings.dims);
    for (int dim = 0; dim < settings.dims; ++dim) {
      if (OidIsValid(settings.scales[dim].column_type)) scales_[dim] = spec.scale(dim);
    }
  }
  const auto lists = std::count_if(plan.steps.begin(), plan.steps.end(),
                                   [](const Step& step) { return step.kind == Step::kCompareAny; });
  if (lists > 0) list_boxes_ = useful_slabs(entries, plan.settings.dims, static_cast<int>(lists));
}

BoundsBuilder::Result BoundsBuilder::build() {
  next_step_ = plan_.steps.begin();
  shape_known_ = plan_.settings.dims > 0;
  shape_ = &Shape::of(std::max(plan_.settings.dims, 1));
  filters_ = {};
  coarsened_ = false;
  shapes_differ_ = false;

  const Interval keys = key_interval();
  Boxes boxes = evaluate_root();
  if (shapes_differ_) return {KeySet(keys), true};
  if (boxes.empty()) return {KeySet(), false};

  auto* entries = allocate<UnionCursor::Entry>(boxes.size());
  for (int i = 0; i < boxes.size(); ++i) new (entries + i) UnionCursor::Entry{boxes[i], 0};
  const KeySet set(keys, *shape_, entries, boxes.size(), filters_);
  boxes.release();
  return {set, coarsened_};
}

Interval BoundsBuilder::key_interval() const {
  Interval keys;
  for (const Comparison& bound : plan_.key_bounds) {
    const auto value = operands_.evaluate(bound.operand);
    if (!value) return kNoIntegers;
    keys = overlap(keys, integers_where(bound.strategy, *value, bound.type));
  }
  return keys;
}

BoundsBuilder::Boxes BoundsBuilder::evaluate() {
  check_stack_depth();
  const Step& step = *next_step_++;
  const bool scaled = plan_.settings.kind == KeyKind::kScaled;
  Boxes boxes;
  switch (step.kind) {
    case Step::kAnd:
      return evaluate_and(step.children);
    case Step::kOr:
      return evaluate_or(step.children);
    case Step::kCompareAny:
      return evaluate_any(step);
    case Step::kWithin:
      return evaluate_within(step);
    case Step::kCompare:
      if (const auto value = operands_.evaluate(step.comparison.operand)) {
        add_slab(boxes, step.dim, coordinates_where(step, *value));
      }
      break;
    case Step::kIsNull:
      // zencode gives such a row a NULL key, and those are read apart.
      if (scaled) add_slab(boxes, step.dim, coordinates_of(null_places()));
      break;
    case Step::kIsNotNull:
      add_slab(boxes, step.dim, scaled ? coordinates_of(non_null_places()) : Interval{});
      break;
  }
  return boxes;
}

BoundsBuilder::Boxes BoundsBuilder::evaluate_root() {
  const int children = (next_step_++)->children;
  Boxes all;
  for (int child = 0; child < children; ++child) {
    const Step& step = *next_step_;
    Boxes boxes = evaluate();
    // Only here does every row have to pass the list.
    if (step.kind == Step::kCompareAny && boxes.size() > list_boxes_ &&
        filters_.size() < kMaxInListFilters) {
      filters_.push_back(InListFilter(boxes, step.dim));
      merge(boxes, list_boxes_);
    }
    all = child == 0 ? boxes : intersect_all(all, boxes);
  }
  return all;
}

BoundsBuilder::Boxes BoundsBuilder::evaluate_and(int children) {
  Boxes boxes = evaluate();
  while (--children > 0) boxes = intersect_all(boxes, evaluate());
  return boxes;
}

BoundsBuilder::Boxes BoundsBuilder::evaluate_or(int children) {
  Boxes boxes = evaluate();
  while (--children > 0) {
    Boxes arm = evaluate();
    for (const Box& box : arm) add(boxes, box);
    arm.release();
  }
  return boxes;
}

BoundsBuilder::Boxes BoundsBuilder::evaluate_any(const Step& step) {
  Boxes boxes;
  const auto array = operands_.evaluate(step.comparison.operand);
  if (!array) return boxes;
  ArrayIterator elements = array_create_iterator(DatumGetArrayTypeP(*array), 0, nullptr);
  Datum value = 0;
  bool is_null = false;
  while (array_iterate(elements, &value, &is_null)) {
    CHECK_FOR_INTERRUPTS();
    if (!is_null) add_slab(boxes, step.dim, coordinates_where(step, value));
  }
  array_free_iterator(elements);
  return boxes;
}

BoundsBuilder::Boxes BoundsBuilder::evaluate_within(const Step& step) {
  Boxes boxes;
  const auto lo = operands_.evaluate(step.comparison.operand);
  const auto hi = operands_.evaluate(step.comparison.operand + 1);
  if (!lo || !hi) return boxes;
  const auto box = box_argument(*lo, *hi).box;
  if (!box) return boxes;
  if (!std::exchange(shape_known_, true)) shape_ = &box->shape();
  if (box->shape().dims() == shape_->dims()) {
    add(boxes, *box);
  } else {
    shapes_differ_ = true;
  }
  return boxes;
}

Interval BoundsBuilder::coordinates_where(const Step& step, Datum value) const {
  const Comparison& comparison = step.comparison;
  const ColumnScale* scale = scales_[step.dim];
  if (scale == nullptr) return integers_where(comparison.strategy, value, comparison.type);
  return coordinates_of(places_where(scale, comparison.strategy, value, comparison.type));
}

Interval BoundsBuilder::coordinates_of(Places places) const {
  if (places.lo > places.hi) return kNoIntegers;
  return {shape_->coordinate_of(places.lo), shape_->coordinate_of(places.hi)};
}

void BoundsBuilder::add_slab(Boxes& boxes, int dim, Interval coordinates) {
  Bounds bounds;
  bounds[dim] = coordinates;
  if (const auto box = Box::clip(*shape_, bounds)) add(boxes, *box);
}

void BoundsBuilder::add(Boxes& boxes, const Box& box) {
  if (boxes.size() >= max_boxes()) coarsen(boxes, max_boxes() * 3 / 4);
  boxes.push_back(box);
}

void BoundsBuilder::merge(Boxes& boxes, int keep) {
  CHECK_FOR_INTERRUPTS();
  auto* scratch = allocate<int64_t>(boxes.size());
  merge_nearest(boxes.begin(), boxes.size(), keep, scratch);
  pfree(scratch);
  boxes.truncate(keep);
}

void BoundsBuilder::coarsen(Boxes& boxes, int keep) {
  if (boxes.size() <= keep) return;
  merge(boxes, keep);
  coarsened_ = true;
}

BoundsBuilder::Boxes BoundsBuilder::intersect_all(Boxes a, Boxes b) {
  if (a.size() > b.size()) std::swap(a, b);
  if (int64{a.size()} * b.size() > max_boxes()) {
    coarsen(a, static_cast<int>(std::sqrt(max_boxes())));
    coarsen(b, max_boxes() / a.size());
  }
  Boxes both;
  for (const Box& one : a) {
    for (const Box& other : b) {
      if (const auto box = intersect(one, other)) both.push_back(*box);
    }
  }
  a.release();
  b.release();
  return both;
}

}  // namespace zrefine
