// Says in words how an index's spec no longer suits its rows.
#pragma once

#include "zindex/index_sample.h"

namespace zrefine {

/// Null if it does. `spec` is the key's, and is for as many columns as that lists.
const char* diagnose(Oid table, const StoredKey& key, const Spec& spec, const IndexSample& sample);

}  // namespace zrefine
