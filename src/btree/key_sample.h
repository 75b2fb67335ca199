// An even sample of a B-tree's keys, from as few pages as will do.
#pragma once

#include "pg/vector.h"

extern "C" {
#include "utils/relcache.h"
}

namespace zrefine {

/// What a sample is spread evenly over. The two differ where keys repeat, since a leaf then holds
/// up to three times the rows.
enum class EvenIn : uint8 { kLeaves, kRows };

/// Appends up to `count` values of a bigint column, which counts from 0. `phase`, from 0 to below
/// 1, says which. It reads fewer than `count` inner pages, whose separators stand for the leaves.
/// To count rows, or for a later column, which separators often lack, it reads `count` leaves too.
void sample_keys(Relation index, int column, int count, double phase, EvenIn even_in,
                 Vector<int64>& keys);

}  // namespace zrefine
