#include "zindex/literal.h"

#include "core/knots.h"

extern "C" {
#include "lib/stringinfo.h"
}

namespace zrefine {
namespace {

Number number_of(int64_t value) { return {.integer = value}; }
Number number_of(double value) { return {.real = value}; }

template <typename T>
const char* literal_of(const ColumnType& type, T* values, int count) {
  if (count == 0) values[count++] = 0;
  count = choose_knots(values, count);

  StringInfoData literal;
  initStringInfo(&literal);
  const char* previous = "";
  for (int i = 0; i < count; ++i) {
    const char* text = type.family->knot_text(type, number_of(values[i]));
    // Two knots may round to the same text.
    if (std::strcmp(text, previous) == 0) continue;
    appendStringInfo(&literal, "%s%s", i == 0 ? "'{" : ",", text);
    previous = text;
  }
  appendStringInfoString(&literal, "}'");
  return literal.data;
}

}  // namespace

const char* knots_literal(const ColumnType& type, ColumnSample& sample) {
  return type.is_real() ? literal_of(type, sample.reals, sample.count)
                        : literal_of(type, sample.integers, sample.count);
}

}  // namespace zrefine
