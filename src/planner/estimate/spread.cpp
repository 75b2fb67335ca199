#include "planner/estimate/spread.h"

#include "pg/arrays.h"
#include "types/types.h"

extern "C" {
#include "access/htup_details.h"
#include "catalog/pg_statistic.h"
#include "utils/memutils.h"
}

namespace zrefine {
namespace {

/// A value and its share of the table.
using Weighted = std::array<double, 2>;

/// Values that have no measure are left out.
Vector<Weighted> read_slot(HeapTuple statistics, int kind, int flags) {
  Vector<Weighted> values;
  AttStatsSlot slot;
  if (!get_attstatsslot(&slot, statistics, kind, InvalidOid, flags)) return values;
  const Oid type = getBaseType(slot.valuetype);
  for (int i = 0; i < slot.nvalues; ++i) {
    const auto measure = measure_of(type, slot.values[i]);
    if (measure) values.push_back({*measure, i < slot.nnumbers ? slot.numbers[i] : 0});
  }
  free_attstatsslot(&slot);
  std::sort(values.begin(), values.end());
  return values;
}

/// Halves keep the difference of two finite values finite.
double fraction_along(double from, double to, double at) {
  const double length = to / 2 - from / 2;
  return length > 0 ? (at / 2 - from / 2) / length : 0;
}

}  // namespace

/// Decoding a column's statistics takes as long as planning a simple query, so the session keeps
/// some. A new ANALYZE makes a new version of the row, which is a miss. VACUUM FULL can move
/// another column's row of the same version to its place.
const Spread* Spread::of_statistics(HeapTuple statistics) {
  struct Kept {
    ItemPointerData row;
    TransactionId version;
    std::pair<Oid, AttrNumber> column;
    Spread* spread;
  };
  constexpr int kMaxKeptPoints = 1000;
  static std::array<Kept, 127> kept{};

  if (!HeapTupleIsValid(statistics)) return nullptr;
  // Those of CREATE STATISTICS are no row of their own.
  ItemPointer row = &statistics->t_self;
  if (!ItemPointerIsValid(row)) return from_slots(statistics);
  const TransactionId version = HeapTupleHeaderGetRawXmin(statistics->t_data);
  const auto* form = reinterpret_cast<Form_pg_statistic>(GETSTRUCT(statistics));
  const std::pair column{form->starelid, form->staattnum};
  Kept& slot =
      kept[(ItemPointerGetBlockNumber(row) * 31 + ItemPointerGetOffsetNumber(row)) % kept.size()];
  if (slot.spread != nullptr && slot.version == version && slot.column == column &&
      ItemPointerEquals(&slot.row, row)) {
    return slot.spread->copy_to(CurrentMemoryContext);
  }
  const Spread* spread = from_slots(statistics);
  if (spread == nullptr || spread->points_.size() > kMaxKeptPoints) return spread;
  const Kept old = std::exchange(slot, {*row, version, column, spread->copy_to(TopMemoryContext)});
  if (old.spread != nullptr) pfree(old.spread);
  return spread;
}

Spread* Spread::copy_to(MemoryContext context) const {
  void* room = MemoryContextAlloc(context, sizeof(Spread) + points_.size() * sizeof(Point));
  auto* copy = new (room) Spread(*this);
  copy->points_ = {reinterpret_cast<Point*>(copy + 1), points_.size()};
  std::copy(points_.begin(), points_.end(), copy->points_.begin());
  return copy;
}

const Spread* Spread::from_slots(HeapTuple statistics) {
  const auto common =
      read_slot(statistics, STATISTIC_KIND_MCV, ATTSTATSSLOT_VALUES | ATTSTATSSLOT_NUMBERS);
  const auto bounds = read_slot(statistics, STATISTIC_KIND_HISTOGRAM, ATTSTATSSLOT_VALUES);
  const auto* column = reinterpret_cast<Form_pg_statistic>(GETSTRUCT(statistics));
  double rest = 1 - column->stanullfrac;
  for (const auto& [value, share] : common) rest -= share;

  Spread others;
  for (int i = 0; i < bounds.size() && bounds.size() > 1; ++i) {
    others.points_.push_back({bounds[i][0], std::max(rest, 0.0) * i / (bounds.size() - 1)});
  }
  auto* spread = make<Spread>();
  const Point* next = others.points_.begin();
  double listed = 0;
  const auto add_others_below = [&](double value) {
    for (; next != others.points_.end() && next->value < value; ++next) {
      spread->points_.push_back({next->value, next->rows_below + listed});
    }
  };
  for (const auto& [value, share] : common) {
    add_others_below(value);
    const double below = others.points_.empty() ? 0 : others.rows_below(value, false);
    spread->points_.push_back({value, below + listed});
    listed += share;
    spread->points_.push_back({value, below + listed});
  }
  add_others_below(INFINITY);
  // A negative count of distinct values grows with the table, so each has few rows.
  if (column->stadistinct > common.size() && rest > 0) {
    spread->rare_value_ = rest / (column->stadistinct - common.size());
  }
  return spread->points_.size() > 1 && spread->rows() > 0 ? spread : nullptr;
}

const Spread* Spread::of_quantiles(Datum array) {
  ArrayType* flat = DatumGetArrayTypeP(array);
  const Elements elements = elements_of(flat);
  Vector<double> measures;
  for (int i = 0; i < elements.count; ++i) {
    if (elements.nulls[i]) continue;
    if (const auto measure = measure_of(ARR_ELEMTYPE(flat), elements.values[i])) {
      measures.push_back(*measure);
    }
  }
  return of_quantiles(measures);
}

const Spread* Spread::of_quantiles(const Vector<double>& measures) {
  if (measures.empty()) return nullptr;
  std::sort(measures.begin(), measures.end());
  auto* spread = make<Spread>();
  const int last = std::max(measures.size() - 1, 1);
  for (int i = 0; i <= last; ++i) {
    spread->points_.push_back({measures[i % measures.size()], static_cast<double>(i) / last});
  }
  return spread;
}

double Spread::quantile(double share) const {
  const double wanted = share * rows();
  const Point* to = std::partition_point(points_.begin() + 1, points_.end() - 1,
                                         [&](const Point& p) { return p.rows_below < wanted; });
  const double along = fraction_along(to[-1].rows_below, to->rows_below, wanted);
  // Rounding must not put two quantiles of one large value out of order.
  return std::clamp(to[-1].value * (1 - along) + to->value * along, to[-1].value, to->value);
}

double Spread::mean() const {
  double sum = 0;
  for (const Point* to = points_.begin() + 1; to != points_.end(); ++to) {
    sum += (to[-1].value / 2 + to->value / 2) * (to->rows_below - to[-1].rows_below);
  }
  return sum / rows();
}

double Spread::share_between(double lo, double hi) const {
  if (!(lo <= hi) || hi < points_[0].value || lo > points_[points_.size() - 1].value) return 0;
  return std::clamp(rows_below(hi, true) - rows_below(lo, false) + rare_value_, 0.0, rows());
}

double Spread::rows_below(double value, bool inclusive) const {
  const Point* to = std::partition_point(points_.begin(), points_.end(), [&](const Point& p) {
    return inclusive ? p.value <= value : p.value < value;
  });
  if (to == points_.begin()) return 0;
  if (to == points_.end()) return rows();
  const double along = fraction_along(to[-1].value, to->value, value);
  return to[-1].rows_below + along * (to->rows_below - to[-1].rows_below);
}

}  // namespace zrefine
