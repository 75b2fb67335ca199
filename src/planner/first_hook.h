// Keeps a function of ours at the front of a chain of hooks, whichever module was loaded last.
//
// Another module may replace a relation's paths, because the rows are not all in its heap or
// because the user asked for a plan. It may do so before or after it calls the next hook, so the
// only safe time to add a path is before any other module has run.
//
// A chain cannot be reordered: each module keeps its successor in a private variable. So when
// another module has come in front, we put a further link in front of it. Each link is a distinct
// function, which tells it who follows, also after a module has put back a hook that it saved. The
// link that the server calls does our work, and the others pass the call on. While no link is
// first, as when the supply has run out, the work is not done: that costs speed, never rows.
#pragma once

#include <tuple>

#include "pg/server.h"

namespace zrefine {

/// `kHook` is the server's variable. `kWork` takes a hook that runs the other modules, which it
/// must call once, and then the hook's arguments. The last of those must tell nested calls apart.
template <auto* kHook, auto kWork>
class FirstHook {
 public:
  /// Cheap if we are first already.
  static void step_forward() {
    for (int link = 0; link < used_; ++link) {
      // A module that hooks in for each query anew must not use up the supply.
      if (*kHook == function_of(link) || *kHook == links_[link].next) return put_first(link);
    }
    if (used_ == kLinks) return;
    links_[used_] = {*kHook, first_};
    put_first(used_++);
  }

 private:
  using Hook = std::remove_pointer_t<decltype(kHook)>;
  static constexpr int kLinks = 8;
  static constexpr int kNoLink = -1;

  struct Link {
    Hook next;
    /// The link that was first before this one was made.
    int older;
  };

  /// The innermost call that is on its way down the chain.
  struct Call {
    const void* subject;
    /// One bit for each link.
    uint32 passed;
  };

  template <typename... Args>
  static Call call_with(Args... args) {
    const void* subject = std::get<sizeof...(Args) - 1>(std::tuple(args...));
    return {subject, subject == call_.subject ? call_.passed : 0};
  }

  template <int kLink, typename... Args>
  static void enter(Args... args) {
    if (*kHook == function_of(kLink) && call_with(args...).passed == 0) {
      kWork(pass_on<kLink, Args...>, args...);
    } else {
      pass_on<kLink>(args...);
    }
  }

  template <int kLink, typename... Args>
  static void pass_on(Args... args) {
    const Call call = call_with(args...);
    // A module that hooks in again whenever it is not first has made a ring of the chain, and has
    // overwritten its way to the rest. The older link still knows it.
    int link = kLink;
    while (link != kNoLink && (call.passed >> link & 1) != 0) link = links_[link].older;
    if (link == kNoLink || links_[link].next == nullptr) return;
    call_next(links_[link].next, {call.subject, call.passed | 1U << link}, args...);
  }

  template <typename... Args>
  static void call_next(Hook next, const Call& call, Args... args) {
    const Call enclosing = std::exchange(call_, call);
    PG_TRY();
    { next(args...); }
    PG_FINALLY();
    { call_ = enclosing; }
    PG_END_TRY();
  }

  template <int... kAll>
  static constexpr std::array<Hook, kLinks> functions(std::integer_sequence<int, kAll...> /*all*/) {
    return {static_cast<Hook>(enter<kAll>)...};
  }

  static Hook function_of(int link) {
    static constexpr auto kFunctions = functions(std::make_integer_sequence<int, kLinks>());
    return kFunctions[link];
  }

  static void put_first(int link) {
    *kHook = function_of(link);
    first_ = link;
  }

  static inline std::array<Link, kLinks> links_{};
  static inline int used_ = 0;
  static inline int first_ = kNoLink;
  static inline Call call_{};
};

}  // namespace zrefine
