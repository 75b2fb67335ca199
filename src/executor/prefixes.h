// The values of the index columns before the key, one combination at a time, in index order.
#pragma once

#include "executor/operands.h"

extern "C" {
#include "utils/relcache.h"
}

namespace zrefine {

class Prefixes {
 public:
  Prefixes(const Vector<PrefixValue>& plan, Relation index);

  /// Moves to the first combination, if there is one. Allocates in the current memory context.
  bool start(const Operands& operands);
  /// Moves to the next combination, if there is one. No two are equal by the index's order.
  bool next();
  /// Goes back to the first combination.
  void rewind();

  Datum value(int column) const { return columns_[column].values[columns_[column].position]; }

 private:
  struct Column {
    Datum* values;
    int count;
    int position;
    Datum single;
  };

  void read_list(int column, Datum array);

  Vector<PrefixValue> plan_;
  Relation index_;
  Column* columns_;
};

}  // namespace zrefine
