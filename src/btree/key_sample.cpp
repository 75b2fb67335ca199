#include "btree/key_sample.h"

#include "btree/page_copy.h"

extern "C" {
#include "miscadmin.h"
}

namespace zrefine {
namespace {

/// The few children of a young root may differ greatly in size.
constexpr int kFewestSubtrees = 8;

template <typename T>
void append_evenly(const Vector<T>& all, int count, double phase, Vector<T>& chosen) {
  count = std::min(count, all.size());
  for (int i = 0; i < count; ++i) {
    chosen.push_back(all[static_cast<int>((i + phase) * all.size() / count)]);
  }
}

}  // namespace

void sample_keys(Relation index, int column, int count, double phase, EvenIn even_in,
                 Vector<int64>& keys) {
  PageCopy page(index, column);
  page.ignore_prefix();
  if (!page.read_root()) return;
  const int enough = std::max(count, kFewestSubtrees);
  Vector<BlockNumber> blocks;
  blocks.push_back(page.block());
  for (int level = page.level();; --level) {
    Vector<int64> found;
    Vector<BlockNumber> children;
    for (const BlockNumber block : blocks) {
      CHECK_FOR_INTERRUPTS();
      if (!page.read(block, level)) continue;
      for (int item = 0; item < page.size(); ++item) {
        if (level > 0) children.push_back(page.child(item));
        const int copies = level > 0 ? std::min(item, 1) : page.rows(item);
        for (int copy = 0; copy < copies; ++copy) found.push_back(page.key(item));
      }
    }
    if (level == 0 || (even_in == EvenIn::kLeaves && column == 0 && children.size() > enough)) {
      return append_evenly(found, count, phase, keys);
    }
    blocks.truncate(0);
    append_evenly(children, enough, phase, blocks);
  }
}

}  // namespace zrefine
