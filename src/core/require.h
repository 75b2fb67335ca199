// Preconditions. They are tested only where ZREFINE_ASSERTIONS is defined, for the whole program:
// in the core's tests, in the fuzzer, and against a server that has assertions of its own.
#pragma once

#include <cstdio>
#include <cstdlib>

namespace zrefine {

#ifdef ZREFINE_ASSERTIONS
inline constexpr bool kAssertions = true;
#else
inline constexpr bool kAssertions = false;
#endif

// No printf: the server's headers, which may come first, redefine that family.
[[noreturn]] inline void fail_requirement(const char* message) {
  std::fputs(message, stderr);
  std::abort();
}

}  // namespace zrefine

#define ZREFINE_QUOTE(text) #text
#define ZREFINE_QUOTE_VALUE(macro) ZREFINE_QUOTE(macro)

/// Always compiled, so that it cannot go stale. "TRAP" is what the server's own assertions log.
#define ZREFINE_REQUIRE(condition)        \
  (!::zrefine::kAssertions || (condition) \
       ? void()                           \
       : ::zrefine::fail_requirement(     \
             "TRAP: " __FILE__ ":" ZREFINE_QUOTE_VALUE(__LINE__) " requires " #condition "\n"))
