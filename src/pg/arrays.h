// The elements of a SQL array of any type.
#pragma once

#include "pg/server.h"

extern "C" {
#include "utils/array.h"
#include "utils/lsyscache.h"
}

namespace zrefine {

struct Elements {
  Datum* values = nullptr;
  bool* nulls = nullptr;
  int count = 0;
};

/// Allocates in the current memory context. Values that are passed by reference point into `array`.
inline Elements elements_of(ArrayType* array) {
  int16 length = 0;
  bool by_value = false;
  char alignment = 0;
  get_typlenbyvalalign(ARR_ELEMTYPE(array), &length, &by_value, &alignment);
  Elements result;
  deconstruct_array(array, ARR_ELEMTYPE(array), length, by_value, alignment, &result.values,
                    &result.nulls, &result.count);
  return result;
}

}  // namespace zrefine
