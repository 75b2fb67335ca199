// The types that zkey takes, and how a value of each becomes cells.
#pragma once

#include "core/spec.h"
#include "types/types.h"

struct TypeCacheEntry;

namespace zrefine {

struct KeyType {
  enum Kind : uint8 { kNumber, kLabel, kEnum, kRange };

  Kind kind = kNumber;
  /// The column's type, or the one beneath its domains.
  Oid base = InvalidOid;
  /// Of the value, or of a range's bounds.
  const ColumnType* type = nullptr;
  /// Of a range. The server never frees it.
  TypeCacheEntry* range = nullptr;

  double number(Datum value) const { return number_of(*type, value); }
  /// Without the padding of a `char`. It may be a copy, in the current memory context.
  std::string_view label(Datum value) const;
  /// Absent for an empty range. An unbounded end is beyond every value: -infinity, or NaN.
  std::optional<Span> bounds(Datum value) const;

  /// Sets the cells of `column`'s dimensions. `value` is absent for NULL.
  void put(const Spec& spec, Spec::Column column, std::optional<Datum> value, Cell& cell) const;
};

/// An empty range has NULL's cell in its first dimension, and this one in its second.
inline constexpr uint32 kEmptyCell = 0;

/// Absent unless zkey takes the type.
std::optional<KeyType> key_type_of(Oid declared);

/// Raises the error for a type that it does not take. `column` is as in `column "tags"`.
[[noreturn]] void refuse_key_type(const char* column, Oid declared);

}  // namespace zrefine
