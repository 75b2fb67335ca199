// Lets the tables of one statement share what the planning of one has found out.
#pragma once

#include "pg/server.h"

extern "C" {
#include "nodes/pathnodes.h"
#include "utils/memutils.h"
}

namespace zrefine {

/// The one T of the statement that `root` belongs to. It starts empty, and does so again if another
/// statement was planned in between. Not for use in the join search, whose memory may be temporary.
template <typename T>
T& planning_memo(const PlannerInfo* root) {
  struct Holder {
    const PlannerGlobal* statement;
    MemoryContextCallback on_reset;
    T value;
  };
  static Holder* latest = nullptr;
  if (latest != nullptr && latest->statement == root->glob) return latest->value;

  auto* holder = make<Holder>();
  holder->statement = root->glob;
  holder->on_reset.arg = holder;
  holder->on_reset.func = [](void* freed) {
    if (latest == freed) latest = nullptr;
  };
  MemoryContextRegisterResetCallback(CurrentMemoryContext, &holder->on_reset);
  latest = holder;
  return holder->value;
}

}  // namespace zrefine
