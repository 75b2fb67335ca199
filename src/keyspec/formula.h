// Reads the expression behind a key, in an index's definition or a generated column's.
#pragma once

#include "keyspec/key_spec.h"

extern "C" {
#include "utils/relcache.h"
}

namespace zrefine {

/// `expr` without the casts that keep its value or raise an error. As with any index, a query may
/// then succeed although its own cast would have failed on some row.
Node* strip_casts(Node* expr);

/// From the catalog, into the current memory context. Others call describe_key, which remembers.
KeySpec read_key_spec(Relation table, Relation index, int column);

}  // namespace zrefine
