#include "zindex/fit.h"

#include "core/knots.h"
#include "zindex/sample.h"

extern "C" {
#include "lib/stringinfo.h"
}

namespace zrefine {
namespace {

Number number_of(int64_t value) { return {.integer = value}; }
Number number_of(double value) { return {.real = value}; }

/// Overwrites `values`, which has room for one at least.
template <typename T>
const char* knots_for(const ColumnType& type, T* values, int count) {
  Assert(values != nullptr);
  if (count == 0) values[count++] = 0;
  count = choose_knots(values, count);

  StringInfoData literal;
  initStringInfo(&literal);
  const char* previous = "";
  for (int i = 0; i < count; ++i) {
    const char* text = type.family->knot_text(type, number_of(values[i]));
    // Two knots may round to the same text.
    if (std::strcmp(text, previous) == 0) continue;
    appendStringInfo(&literal, "%c%s", i == 0 ? '{' : ',', text);
    previous = text;
  }
  appendStringInfoChar(&literal, '}');
  return literal.data;
}

}  // namespace

std::optional<Fit> fit_to_rows(const Target& target) {
  const TableSample sample = sample_table(target);
  if (!sample.has_rows) return std::nullopt;
  Fit fit{};
  for (int dim = 0; dim < target.dims; ++dim) {
    const auto [name, type] = target.columns[dim];
    const ColumnSample& values = sample.columns[dim];
    if (values.count == 0) {
      ereport(NOTICE, errmsg("the sample has no finite value of column %s", name),
              errhint("Replace the index once the column has values."));
    }
    fit.knots[dim] = type->is_real() ? knots_for(*type, values.reals, values.count)
                                     : knots_for(*type, values.integers, values.count);
  }
  return fit;
}

Fit example_fit(const Target& target) {
  Fit fit{};
  for (int dim = 0; dim < target.dims; ++dim) {
    fit.knots[dim] = target.columns[dim].type->example_knots;
  }
  return fit;
}

}  // namespace zrefine
