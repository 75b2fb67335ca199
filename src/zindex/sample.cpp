#include "zindex/sample.h"

#include "types/points.h"
#include "zindex/row_query.h"

extern "C" {
#include "access/detoast.h"
#include "common/pg_prng.h"
#include "executor/tuptable.h"
#include "utils/memutils.h"
}

namespace zrefine {
namespace {

// Where rows lie in a column's order, a page is worth one value. This many still put each quantile
// within about two hundredths of the rows.
constexpr double kPages = 1000;
constexpr int kValues = 10000;
// A column with fewer values than this is looked for on more pages, though not on all.
constexpr int kEnoughValues = 100;
constexpr double kMostGrowth = 64;
constexpr double kGrowth = 8;
// A longer label is not fetched or decompressed. It would not be listed, and is seldom repeated.
constexpr Size kLongestLabelRead = 2000;

/// Keeps each of the values that it is offered with equal probability.
class Reservoir {
 public:
  Reservoir() = default;
  explicit Reservoir(DimensionSample* sample)
      : sample_(sample), serials_(allocate<uint64>(kValues)) {
    sample->count = 0;
    sample->tally = {};
    pg_prng_seed(&random_, 0);
  }

  void offer(int64_t integer) {
    if (const auto slot = next_slot()) sample_->integers[*slot] = integer;
  }
  void offer(double number) {
    if (!std::isfinite(number)) return;
    if (const auto slot = next_slot()) sample_->numbers[*slot] = number;
  }
  void offer_label(const KeyType& type, bool has_length, Datum value) {
    const auto slot = next_slot();
    if (!slot) return;
    SampledLabel* place = &sample_->labels[*slot];
    if (type.kind == KeyType::kEnum) {
      new (place) SampledLabel(SampledLabel::of_enum(DatumGetObjectId(value)));
    } else if (has_length && toast_raw_datum_size(value) > kLongestLabelRead) {
      new (place) SampledLabel(SampledLabel::unread(seen_));
    } else {
      new (place) SampledLabel(type.label(value));
    }
  }

  void tally(const std::optional<Location>& location) {
    PointTally& tally = sample_->tally;
    ++tally.values;
    if (!location) return;
    if (tally.points++ == 0) tally.srid = location->srid;
    tally.has_other_srids |= location->srid != tally.srid;
    tally.exceeds_lonlat |= !location->is_lonlat();
  }

  /// Puts numbers back in the order in which they were offered.
  void finish() {
    if (sample_->numbers == nullptr) return;
    struct Entry {
      uint64 serial;
      double number;
    };
    const int count = sample_->count;
    auto* entries = allocate<Entry>(count);
    for (int i = 0; i < count; ++i) entries[i] = {serials_[i], sample_->numbers[i]};
    std::sort(entries, entries + count, [](Entry a, Entry b) { return a.serial < b.serial; });
    for (int i = 0; i < count; ++i) sample_->numbers[i] = entries[i].number;
  }

 private:
  std::optional<uint64> next_slot() {
    const uint64 slot =
        sample_->count < kValues ? sample_->count++ : pg_prng_uint64_range(&random_, 0, seen_);
    ++seen_;
    if (slot >= kValues) return std::nullopt;
    serials_[slot] = seen_;
    return slot;
  }

  DimensionSample* sample_ = nullptr;
  uint64* serials_ = nullptr;
  pg_prng_state random_{};
  uint64 seen_ = 0;
};

/// `reservoirs` are those of the column's dimensions.
void offer(Format format, const KeyType& type, bool has_length, Datum value,
           Reservoir* reservoirs) {
  if (format == Format::kZorder) {
    if (!is_finite(*type.type, value)) return;
    if (type.type->is_real()) {
      reservoirs->offer(type.type->real_of(value));
    } else {
      reservoirs->offer(int64_t{type.type->integer_of(value)});
    }
  } else if (type.kind == KeyType::kNumber) {
    reservoirs->offer(type.number(value));
  } else if (type.kind == KeyType::kPoint) {
    const auto location = location_of(type.figure, value);
    reservoirs->tally(location);
    if (!location) return;
    reservoirs[0].offer(location->x);
    reservoirs[1].offer(location->y);
  } else if (type.kind != KeyType::kRange) {
    reservoirs->offer_label(type, has_length, value);
  } else if (const auto bounds = type.bounds(value)) {
    const auto [lower, upper] = *bounds;
    reservoirs[0].offer(lower);
    reservoirs[1].offer(upper);
  }
}

/// Takes rows straight from the executor, so none is copied or kept.
struct Receiver {
  DestReceiver callbacks;
  Format format;
  /// Those of the pass.
  const TargetColumn* columns;
  /// For what is detoasted.
  MemoryContext row_memory;
  int64 rows;
  std::array<Reservoir, kMaxDims> reservoirs;
};

bool receive(TupleTableSlot* row, DestReceiver* self) {
  auto* receiver = reinterpret_cast<Receiver*>(self);
  ++receiver->rows;
  slot_getallattrs(row);
  MemoryContext outer = MemoryContextSwitchTo(receiver->row_memory);
  for (int i = 0; i < row->tts_nvalid; ++i) {
    if (row->tts_isnull[i]) continue;
    const TargetColumn& column = receiver->columns[i];
    offer(receiver->format, column.type, TupleDescAttr(row->tts_tupleDescriptor, i)->attlen == -1,
          row->tts_values[i], &receiver->reservoirs[column.first_dim]);
  }
  MemoryContextSwitchTo(outer);
  MemoryContextReset(receiver->row_memory);
  return true;
}

/// Replaces the samples of the pass's columns, and returns the number of rows.
int64 run_pass(const Target& target, const Pass& pass, TableSample& sample) {
  MemoryContext memory =
      AllocSetContextCreate(CurrentMemoryContext, "zindex sample", ALLOCSET_DEFAULT_SIZES);
  MemoryContext outer = MemoryContextSwitchTo(memory);
  Receiver receiver{*None_Receiver,
                    target.format,
                    &target.columns[pass.first],
                    AllocSetContextCreate(memory, "zindex row", ALLOCSET_DEFAULT_SIZES),
                    0,
                    {}};
  receiver.callbacks.receiveSlot = receive;
  const TargetColumn& last = receiver.columns[pass.count - 1];
  const int first_dim = receiver.columns->first_dim;
  const int end_dim = last.first_dim + last.dims();
  for (int dim = first_dim; dim < end_dim; ++dim) {
    receiver.reservoirs[dim] = Reservoir(&sample.dims[dim]);
  }
  read_rows(target, pass, &receiver.callbacks);
  for (int dim = first_dim; dim < end_dim; ++dim) receiver.reservoirs[dim].finish();
  MemoryContextSwitchTo(outer);
  MemoryContextDelete(memory);
  return receiver.rows;
}

DimensionSample room_for(Format format, const KeyType& type) {
  DimensionSample sample{};
  if (type.kind == KeyType::kLabel || type.kind == KeyType::kEnum) {
    sample.labels = allocate<SampledLabel>(kValues);
  } else if (format == Format::kZorder && !type.type->is_real()) {
    sample.integers = allocate<int64_t>(kValues);
  } else {
    sample.numbers = allocate<double>(kValues);
  }
  return sample;
}

/// With fewer, the sample goes on to more pages, up to all.
int enough_rows(const Target& target) {
  // Of shards, only rows show the size.
  if (target.manager == Manager::kCitus) return 2 * kValues;
  // Those of a partial index often lie together, and a few pages of them give poor knots.
  if (target.predicate != nullptr) return kValues;
  return target.format == Format::kZkey ? kEnoughValues : 1;
}

}  // namespace

TableSample sample_table(const Target& target) {
  TableSample sample{};
  for (const TargetColumn& column : target.columns) {
    for (int part = 0; part < column.dims(); ++part) {
      sample.dims[column.first_dim + part] = room_for(target.format, column.type);
    }
  }
  if (!target.is_populated) return sample;

  const bool is_sharded = target.manager == Manager::kCitus;
  double pages = kPages;
  for (;; pages *= kGrowth) {
    sample.rows = run_pass(target, {0, target.columns.size(), pages, false}, sample);
    if (sample.rows >= enough_rows(target) || pages >= target.pages) break;
  }
  sample.all_rows = static_cast<double>(sample.rows) * std::max(target.pages / pages, 1.0);
  const double most_pages = std::min(target.pages, kMostGrowth * (is_sharded ? pages : kPages));
  for (; pages < most_pages; pages *= kGrowth) {
    for (int i = 0; i < target.columns.size(); ++i) {
      const TargetColumn& column = target.columns[i];
      const DimensionSample* dims = &sample.dims[column.first_dim];
      if (std::max(dims[0].count, dims[column.dims() - 1].count) >= kEnoughValues) continue;
      run_pass(target, {i, 1, pages * kGrowth, true}, sample);
    }
  }
  return sample;
}

}  // namespace zrefine
