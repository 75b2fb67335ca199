// An array that a scan fills and empties over and over.
#pragma once

#include <limits>

#include "pg/server.h"

namespace zrefine {

/// Takes no memory until it is used, and then from the context that was current when it was made.
template <typename T>
class ScratchArray {
 public:
  int size() const { return size_; }
  T* begin() const { return items_; }
  T* end() const { return items_ + size_; }
  T& operator[](int index) const {
    Assert(index >= 0 && index < size_);
    return items_[index];
  }

  bool has_room(int count) const { return size_ + count <= capacity_; }

  /// Adds `count` items, not initialised, and returns the first. Sets aside no room beyond `limit`.
  T* extend(int count, int limit = std::numeric_limits<int>::max()) {
    if (!has_room(count)) grow(std::max(size_ + count, std::min(4 * capacity_, limit)));
    return items_ + std::exchange(size_, size_ + count);
  }

  void truncate(int size) {
    Assert(size <= size_);
    size_ = size;
  }

  void release() {
    if (items_ != nullptr) pfree(std::exchange(items_, nullptr));
    size_ = capacity_ = 0;
  }

  /// Empties it, and keeps only so little memory that every partition of a table may do the same.
  void shrink() {
    size_ = 0;
    if (capacity_ * sizeof(T) > kSmallBytes) release();
  }

 private:
  static constexpr size_t kSmallBytes = 1024;

  void grow(int capacity) {
    static_assert(std::is_trivially_copyable_v<T>);
    const size_t bytes = capacity * sizeof(T);
    items_ = static_cast<T*>(items_ == nullptr ? MemoryContextAlloc(memory_, bytes)
                                               : repalloc(items_, bytes));
    capacity_ = capacity;
  }

  MemoryContext memory_ = CurrentMemoryContext;
  T* items_ = nullptr;
  int size_ = 0;
  int capacity_ = 0;
};

}  // namespace zrefine
