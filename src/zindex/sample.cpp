#include "zindex/sample.h"

extern "C" {
#include "common/pg_prng.h"
#include "executor/spi.h"
#include "lib/stringinfo.h"
}

namespace zrefine {
namespace {

// Where rows lie in a column's order, a page is worth one value. This many still put each quantile
// within about two hundredths of the rows.
constexpr double kPages = 1000;
constexpr int kValues = 10000;
// A column with fewer values than this is looked for on more pages, though not on all.
constexpr int kEnoughValues = 100;
constexpr double kMaxPages = 64 * kPages;
constexpr double kGrowth = 8;

/// Keeps each of the finite values that it is offered with equal probability.
class Reservoir {
 public:
  Reservoir() = default;
  Reservoir(const ColumnType* type, ColumnSample* sample) : type_(type), sample_(sample) {
    sample->count = 0;
    pg_prng_seed(&random_, 0);
  }

  void offer(Datum value) {
    if (!is_finite(*type_, value)) return;
    const uint64 slot =
        sample_->count < kValues ? sample_->count++ : pg_prng_uint64_range(&random_, 0, seen_);
    ++seen_;
    if (slot >= kValues) return;
    if (type_->is_real()) {
      sample_->reals[slot] = type_->real_of(value);
    } else {
      sample_->integers[slot] = type_->integer_of(value);
    }
  }

 private:
  const ColumnType* type_ = nullptr;
  ColumnSample* sample_ = nullptr;
  pg_prng_state random_{};
  uint64 seen_ = 0;
};

/// Which columns to read, from about how many pages.
struct Pass {
  int first;
  int count;
  double pages;
  /// For a pass over one column: rows without a value are dropped inside the scan, which is faster.
  bool skip_nulls;
};

const char* query_for(const Target& target, const Pass& pass) {
  StringInfoData query;
  initStringInfo(&query);
  for (int i = 0; i < pass.count; ++i) {
    appendStringInfo(&query, "%s%s", i == 0 ? "SELECT " : ", ",
                     target.columns[pass.first + i].name);
  }
  // An index covers partitions, but not children by inheritance.
  appendStringInfo(&query, " FROM %s%s", target.is_partitioned ? "" : "ONLY ", target.name);
  if (pass.pages < target.pages) {
    appendStringInfo(&query, " TABLESAMPLE pg_catalog.system (%g) REPEATABLE (0)",
                     100 * pass.pages / target.pages);
  }
  if (pass.skip_nulls) {
    appendStringInfo(&query, " WHERE %s IS NOT NULL", target.columns[pass.first].name);
  }
  return query.data;
}

/// Takes rows straight from the executor, so none is copied or kept.
struct Receiver {
  DestReceiver callbacks;
  bool has_rows;
  int count;
  std::array<Reservoir, kMaxDims> reservoirs;
};

bool receive(TupleTableSlot* row, DestReceiver* self) {
  auto* receiver = reinterpret_cast<Receiver*>(self);
  receiver->has_rows = true;
  slot_getallattrs(row);
  for (int i = 0; i < receiver->count; ++i) {
    if (!row->tts_isnull[i]) receiver->reservoirs[i].offer(row->tts_values[i]);
  }
  return true;
}

/// Replaces the samples of the pass's columns.
void run_pass(const Target& target, const Pass& pass, TableSample& sample) {
  Assert(pass.first + pass.count <= target.dims && (!pass.skip_nulls || pass.count == 1));
  Receiver receiver{*None_Receiver, false, pass.count, {}};
  receiver.callbacks.receiveSlot = receive;
  for (int i = 0; i < pass.count; ++i) {
    const int dim = pass.first + i;
    receiver.reservoirs[i] = Reservoir(target.columns[dim].type, &sample.columns[dim]);
  }
  SPIExecuteOptions options{};
  options.dest = &receiver.callbacks;
  // SPI_prepare allows no parallel plan, whose rows would come in an order that varies.
  SPIPlanPtr plan = SPI_prepare(query_for(target, pass), 0, nullptr);
  const int status = SPI_execute_plan_extended(plan, &options);
  if (status < 0) {
    elog(ERROR, "could not sample %s: %s", target.name, SPI_result_code_string(status));
  }
  sample.has_rows |= receiver.has_rows;
}

}  // namespace

TableSample sample_table(const Target& target) {
  TableSample sample{};
  for (int dim = 0; dim < target.dims; ++dim) {
    if (target.columns[dim].type->is_real()) {
      sample.columns[dim].reals = allocate<double>(kValues);
    } else {
      sample.columns[dim].integers = allocate<int64_t>(kValues);
    }
  }

  SPI_connect();
  // Only all of its pages can show that a table is empty.
  double pages = kPages;
  for (;; pages *= kGrowth) {
    run_pass(target, {0, target.dims, pages, false}, sample);
    if (sample.has_rows || pages >= target.pages) break;
  }
  for (; pages < std::min(target.pages, kMaxPages); pages *= kGrowth) {
    for (int dim = 0; dim < target.dims; ++dim) {
      if (sample.columns[dim].count >= kEnoughValues) continue;
      run_pass(target, {dim, 1, pages * kGrowth, true}, sample);
    }
  }
  SPI_finish();
  return sample;
}

}  // namespace zrefine
