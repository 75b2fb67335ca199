// Fits a key in format 2 to a table's rows.
#pragma once

#include "zindex/target.h"

namespace zrefine {

/// The spec, short enough for the index's row in the catalog. A table or a column without values
/// gets typical knots, and a notice.
const char* fit_zkey(const Target& target);

/// Defines zrefine.list_labels.
void define_fit_settings();

}  // namespace zrefine
