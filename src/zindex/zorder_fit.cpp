#include "zindex/zorder_fit.h"

#include "core/knots.h"
#include "zindex/sample.h"

extern "C" {
#include "lib/stringinfo.h"
#include "utils/lsyscache.h"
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

/// For each column, an array literal without its quotes.
using Literals = std::array<const char*, kMaxDims>;

const char* key_with(const Target& target, const char* schema, const Literals& knots) {
  StringInfoData key;
  initStringInfo(&key);
  appendStringInfo(&key, "%s.zorder(", schema);
  for (int dim = 0; dim < target.dims; ++dim) {
    appendStringInfo(&key, "%s%s.zscale(%s, '%s')", dim == 0 ? "" : ", ", schema,
                     target.columns[dim].sql, knots[dim]);
  }
  appendStringInfoChar(&key, ')');
  return key.data;
}

}  // namespace

const char* fit_zorder(const Target& target, const char* schema) {
  const TableSample sample = sample_table(target);
  Literals knots{};
  if (sample.rows == 0) {
    for (int dim = 0; dim < target.dims; ++dim) {
      knots[dim] = target.columns[dim].type.type->example_knots;
    }
    ereport(
        ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
        errmsg("cannot choose knots for \"%s\", because it is empty", get_rel_name(target.table)),
        errhint("Load the rows first, or write the values that you expect as knots: "
                "CREATE INDEX ON %s (%s)",
                target.name, key_with(target, schema, knots)));
  }
  for (int dim = 0; dim < target.dims; ++dim) {
    const ColumnType& type = *target.columns[dim].type.type;
    const DimensionSample& values = sample.dims[dim];
    if (values.count == 0) {
      ereport(NOTICE,
              errmsg("the sample has no finite value of column %s", target.columns[dim].sql),
              errhint("Replace the index once the column has values."));
    }
    knots[dim] = type.is_real() ? knots_for(type, values.numbers, values.count)
                                : knots_for(type, values.integers, values.count);
  }
  return key_with(target, schema, knots);
}

}  // namespace zrefine
