#include "executor/leaf_advice.h"

extern "C" {
#include "storage/bufmgr.h"
#include "utils/rel.h"
#include "utils/spccache.h"
}

namespace zrefine {

void LeafAdvice::run_ahead(const LeafGuide& guide, const KeySet& keys, Interval span) {
  // Finding each leaf again takes a jump.
  constexpr int kMaxDistance = 32;
  const int distance = std::min(
      {get_tablespace_io_concurrency(index_->rd_rel->reltablespace), misses_, kMaxDistance});
  if (span.lo < advised_.lo || span.lo > advised_.hi) advised_ = {span.lo, span.lo};
  auto link = guide.link_for(span.lo);
  for (int ahead = 0; link && ahead < distance; ++ahead) {
    const BlockNumber before = guide.leaf(*link);
    const int64 last = guide.last_key(*link);
    const auto key = last < span.hi ? keys.peek(last + 1) : std::nullopt;
    link = key && *key <= span.hi ? guide.link_for(*key) : std::nullopt;
    if (!link || *key <= advised_.hi) continue;
    advised_.hi = guide.last_key(*link);
    const BlockNumber block = guide.leaf(*link);
    if (spacing_.needs_advice(block, before)) PrefetchBuffer(index_, MAIN_FORKNUM, block);
  }
}

}  // namespace zrefine
