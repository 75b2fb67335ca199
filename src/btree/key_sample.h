// An even sample of a B-tree's keys, from as few pages as will do.
#pragma once

#include "pg/vector.h"

extern "C" {
#include "utils/relcache.h"
}

namespace zrefine {

/// Appends up to `count` values of a bigint column, which counts from 0. `phase`, from 0 to below
/// 1, says which. An index's first column needs fewer than `count` pages, and its separators stand
/// for its leaves. A later column is often missing from those, so it needs `count` leaves as well.
void sample_keys(Relation index, int column, int count, double phase, Vector<int64>& keys);

}  // namespace zrefine
