// A growing array that is safe to abandon when the server raises an error.
#pragma once

#include "pg/server.h"

namespace zrefine {

/// Its storage belongs to the memory context that is current at the first push_back. Copies share
/// that storage, so only one of them may grow.
template <typename T>
class Vector {
 public:
  Vector() = default;
  /// A view of `size` existing items, which must not grow.
  Vector(T* items, int size) : items_(items), size_(size), capacity_(size) {}

  int size() const { return size_; }
  bool empty() const { return size_ == 0; }
  T* begin() const { return items_; }
  T* end() const { return items_ + size_; }
  T& operator[](int index) const { return items_[index]; }

  void push_back(const T& item) {
    if (size_ == capacity_) {
      capacity_ = std::max(2 * capacity_, 4);
      items_ = items_ == nullptr ? allocate<T>(capacity_)
                                 : static_cast<T*>(repalloc(items_, capacity_ * sizeof(T)));
    }
    new (items_ + size_++) T(item);
  }

  void truncate(int size) {
    Assert(size >= 0 && size <= size_);
    size_ = size;
  }

  /// Gives the storage back before its memory context ends.
  void release() {
    if (items_ != nullptr) pfree(items_);
    *this = {};
  }

 private:
  T* items_ = nullptr;
  int size_ = 0;
  int capacity_ = 0;
};

}  // namespace zrefine
