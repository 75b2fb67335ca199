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

  /// For estimates: about how long a stretch of the column has one result, as a day has for a cast
  /// to date. Absent if that has no end, or the result is no number or time.
  std::optional<double> typical_width() const;

 private:
  std::array<BoundLink, kMaxLinks> links_;
  int length_ = 0;
};

}  // namespace zrefine
