// An object that a cache and the queries using it keep alive together.
#pragma once

#include "pg/server.h"

extern "C" {
#include "utils/memutils.h"
}

namespace zrefine {

/// Lies in a memory context of its own, which its last holder deletes.
template <typename T>
class Shared {
 public:
  /// Runs `build`, which returns a T, in that context. `holder` is the first to hold it.
  template <typename Build>
  static Shared* create(const char* name, MemoryContext holder, Build build) {
    // It is the caller's child until it has a holder, so that an error frees it.
    MemoryContext context =
        AllocSetContextCreateInternal(CurrentMemoryContext, name, ALLOCSET_SMALL_SIZES);
    MemoryContext caller = MemoryContextSwitchTo(context);
    auto* shared = make<Shared>(build());
    MemoryContextSwitchTo(caller);
    shared->hold_in(holder);
    MemoryContextSetParent(context, TopMemoryContext);
    return shared;
  }

  explicit Shared(const T& value) : value_(value) {}

  const T& value() const { return value_; }

  void hold() { ++holders_; }
  void release() {
    if (--holders_ == 0) MemoryContextDelete(context_);
  }
  /// Until `holder` is reset or deleted.
  void hold_in(MemoryContext holder) {
    auto* callback = static_cast<MemoryContextCallback*>(
        MemoryContextAlloc(holder, sizeof(MemoryContextCallback)));
    *callback = {[](void* held) { static_cast<Shared*>(held)->release(); }, this, nullptr};
    MemoryContextRegisterResetCallback(holder, callback);
    hold();
  }

 private:
  T value_;
  MemoryContext context_ = CurrentMemoryContext;
  int holders_ = 0;
};

}  // namespace zrefine
