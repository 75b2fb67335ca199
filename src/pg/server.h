// The one way in to PostgreSQL's headers.
//
// ereport() is a longjmp, so only trivially destructible objects may be alive across a call into
// the server. Include standard headers before this one: port.h redefines printf and qsort.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <functional>
#include <memory>
#include <new>
#include <optional>
#include <string_view>
#include <type_traits>
#include <utility>
#include <variant>

extern "C" {
#include "postgres.h"

#include "fmgr.h"
}

#if PG_VERSION_NUM < 150000 || PG_VERSION_NUM >= 190000
#error "zrefine supports PostgreSQL 15 to 18; set PG_CONFIG to the pg_config of one of those"
#endif
#if SIZEOF_VOID_P != 8
#error "zrefine needs a 64-bit server, which passes a bigint by value"
#endif

namespace zrefine {

/// For prefetching. The server's PG_CACHE_LINE_SIZE is for padding, and errs on the large side.
inline constexpr int kCacheLine = 64;

/// Starts to load a cache line. GCC drops the calls of a function that does nothing but prefetch,
/// unless that has some other effect, as the empty statement here counts for.
template <bool kToWrite = false>
inline void prefetch(const void* address) {
  __builtin_prefetch(address, kToWrite);
  asm volatile("");
}

/// An object in the current memory context, which frees it without running a destructor.
template <typename T, typename... Args>
T* make(Args&&... args) {
  static_assert(std::is_trivially_destructible_v<T> && alignof(T) <= MAXIMUM_ALIGNOF);
  return new (palloc(sizeof(T))) T(std::forward<Args>(args)...);
}

/// Room for `count` objects in the current memory context, not initialised.
template <typename T>
T* allocate(size_t count) {
  static_assert(std::is_trivially_copyable_v<T> && alignof(T) <= MAXIMUM_ALIGNOF);
  return static_cast<T*>(palloc(count * sizeof(T)));  // NOLINT(bugprone-sizeof-expression)
}

}  // namespace zrefine
