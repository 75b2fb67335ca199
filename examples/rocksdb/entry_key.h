// A point's place in RocksDB: its z-order key, then its id, so that equal points stay apart. Both
// are big-endian, which makes the default bytewise order the order of the curve.
#pragma once

#include <rocksdb/slice.h>

#include <array>
#include <cstdint>

#include "core/shape.h"

namespace zrocks {

class EntryKey {
 public:
  static constexpr size_t kSize = 16;

  /// With the id left out, this comes before or at every entry of `key`.
  explicit EntryKey(zrefine::Key key, uint64_t id = 0) {
    for (int byte = 0; byte < 8; ++byte) {
      bytes_[byte] = static_cast<char>(key >> (56 - 8 * byte));
      bytes_[8 + byte] = static_cast<char>(id >> (56 - 8 * byte));
    }
  }

  rocksdb::Slice slice() const { return {bytes_.data(), kSize}; }

  /// Both require entry.size() == kSize.
  static zrefine::Key key_of(rocksdb::Slice entry) { return word_at(entry.data()); }
  static uint64_t id_of(rocksdb::Slice entry) { return word_at(entry.data() + 8); }

 private:
  // Written out, because compilers then make it one load and a byte swap.
  static uint64_t word_at(const char* bytes) {
    const auto at = [&](int byte) {
      return uint64_t{static_cast<uint8_t>(bytes[byte])} << (56 - 8 * byte);
    };
    return at(0) | at(1) | at(2) | at(3) | at(4) | at(5) | at(6) | at(7);
  }

  std::array<char, kSize> bytes_{};
};

}  // namespace zrocks
