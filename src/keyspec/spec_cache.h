// The specs of zkey, parsed. Every INSERT is a new call site, so the connection keeps the latest.
#pragma once

#include "core/spec.h"
#include "pg/shared.h"

namespace zrefine {

struct ParsedSpec {
  std::string_view text;
  const Spec* spec;
};

/// `text` as a spec that `holder` holds. Null, with `error` set, if it is none.
Shared<ParsedSpec>* find_spec(Datum text, MemoryContext holder, SpecError& error);

/// The same, but raises an error that says where the text is wrong.
const Spec& spec_argument(Datum text, MemoryContext holder);

/// Raises an error unless the spec is for so many columns.
void check_column_count(const Spec& spec, int columns);

}  // namespace zrefine
