// A *score* is a number that a query computes from a key's dimensions, such as a distance or a
// weighted sum. A plan holds it as terms, each after its arguments.
#pragma once

#include "pg/server.h"

namespace zrefine {

struct Term {
  enum Kind : int32 {
    kDimension,
    kOperand,

    // Of the term `a`.
    kCast,
    kNegate,
    kAbs,
    kSquare,
    kSqrt,

    // Of the terms `a` and `b`.
    kAdd,
    kSubtract,
    /// One timestamp less another.
    kElapsed,
    kMultiply,
    kDivide,
    kLeast,
    kGreatest,

    // From a point to the operand `source`. The point is (a, b), or else the dimensions `dim` and
    // the next. The last two are in metres.
    kPlaneDistance,
    kSphereDistance,
    kSpheroidDistance,
  };
  static constexpr int32 kNone = -1;

  Kind kind;
  /// Of its value, which counts as number_of has it.
  Oid type;
  /// Positions among the score's terms.
  int32 a = kNone;
  int32 b = kNone;
  int32 dim = kNone;
  /// A position among the plan's operands, and its type.
  int32 source = kNone;
  Oid source_type = InvalidOid;
};

/// Where a score is among the plan's terms. The last gives its value.
struct Terms {
  int32 first = 0;
  int32 count = 0;
};

}  // namespace zrefine
