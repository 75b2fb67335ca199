// Fits a key in format 1 to a table's rows, for a database that has only the functions of 0.1.0.
#pragma once

#include "zindex/target.h"

namespace zrefine {

/// The call of zorder, with `schema` quoted. Neither the text nor what it means depends on a
/// setting. An empty table is an error. A column without values gets the knot 0, and a notice.
const char* fit_zorder(const Target& target, const char* schema);

}  // namespace zrefine
