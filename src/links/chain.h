// Takes a comparison backwards through a chain of links, to the values that its column can have.
#pragma once

#include "links/link.h"

namespace zrefine {

inline constexpr int kMaxLinks = 10;

class Chain {
 public:
  /// The outermost comes first.
  void add(const BoundLink& link) {
    Assert(length_ < kMaxLinks);
    links_[length_++] = link;
  }

  /// Spans of number_of that hold every value of the column for which `chain <strategy> value` is
  /// true. `type` compares with the chain's result, and is timestamptz only if that is.
  Vector<Span> spans_where(int strategy, Datum value, Oid type) const;

 private:
  std::array<BoundLink, kMaxLinks> links_;
  int length_ = 0;
};

}  // namespace zrefine
