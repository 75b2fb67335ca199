#include "types/key_type.h"

#include "pg/versions.h"

extern "C" {
#include "catalog/pg_type.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/rangetypes.h"
#include "utils/typcache.h"
}

namespace zrefine {
namespace {

/// A range type may name another order for its bounds than their type's own.
std::optional<KeyType> range_type_of(Oid base) {
  TypeCacheEntry* range = lookup_type_cache(base, TYPECACHE_RANGE_INFO);
  const Oid bounds = getBaseType(range->rngelemtype->type_id);
  const ColumnType* type = find_type(bounds);
  if (type == nullptr || !type->has_number() ||
      range->rng_cmp_proc_finfo.fn_oid != lookup_type_cache(bounds, TYPECACHE_CMP_PROC)->cmp_proc) {
    return std::nullopt;
  }
  return KeyType{KeyType::kRange, base, type, range};
}

}  // namespace

std::string_view KeyType::label(Datum value) const {
  const std::string_view bytes = type->label_of(value);
  return type->is_padded ? without_trailing_blanks(bytes) : bytes;
}

std::optional<Span> KeyType::bounds(Datum value) const {
  RangeBound lower;
  RangeBound upper;
  bool is_empty = false;
  range_deserialize(range, DatumGetRangeTypeP(value), &lower, &upper, &is_empty);
  if (is_empty) return std::nullopt;
  return Span{lower.infinite ? -INFINITY : number(lower.val),
              upper.infinite ? NAN : number(upper.val)};
}

void KeyType::put(const Spec& spec, Spec::Column column, std::optional<Datum> value,
                  Cell& cell) const {
  const auto ends = kind == kRange && value ? bounds(*value) : std::nullopt;
  for (int part = 0; part < column.dims; ++part) {
    const int dim = column.first_dim + part;
    const NumberCells& numbers = spec.numbers[dim];
    const LabelCells& labels = spec.labels[dim];
    switch (kind) {
      case kNumber:
        cell[dim] = value ? numbers.cell(number(*value)) : numbers.null_cell();
        break;
      case kLabel:
        cell[dim] = value ? labels.cell(label(*value)) : labels.null_cell();
        break;
      case kEnum:
        cell[dim] = value ? labels.cell_of_oid(DatumGetObjectId(*value)) : labels.null_cell();
        break;
      case kRange:
        if (ends) {
          cell[dim] = numbers.cell(part == 0 ? ends->lo : ends->hi);
        } else {
          cell[dim] = value && part == 1 ? kEmptyCell : numbers.null_cell();
        }
        break;
    }
  }
}

std::optional<KeyType> key_type_of(Oid declared) {
  const ColumnType* type = find_type(declared);
  const Oid base = type != nullptr ? declared : getBaseType(declared);
  if (type == nullptr) type = find_type(base);
  if (type != nullptr && type->has_number()) return KeyType{KeyType::kNumber, base, type};
  if (type != nullptr && type->label_of != nullptr) return KeyType{KeyType::kLabel, base, type};
  const char category = get_typtype(base);
  if (category == TYPTYPE_ENUM) return KeyType{KeyType::kEnum, base, find_type(ANYENUMOID)};
  return category == TYPTYPE_RANGE ? range_type_of(base) : std::nullopt;
}

void refuse_key_type(const char* column, Oid declared) {
  ereport(
      ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
      errmsg("%s has type %s, which a z-order index cannot hold", column, format_type_be(declared)),
      errdetail("It holds integers, floats, numeric, boolean, date, time, timestamp, "
                "timestamptz, interval, money, inet, cidr, ranges of those in their usual "
                "order, text, varchar, char, name, bytea, uuid and enums."),
      errhint("Leave the column out, or index an expression of such a type."));
}

}  // namespace zrefine
