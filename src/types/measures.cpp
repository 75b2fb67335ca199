// Values as lengths along a line, and the built-in arithmetic that moves them along it.
#include "types/types.h"

extern "C" {
#include "access/htup_details.h"
#include "access/transam.h"
#include "catalog/pg_cast.h"
#include "catalog/pg_namespace.h"
#include "catalog/pg_operator.h"
#include "catalog/pg_proc.h"
#include "utils/syscache.h"
}

namespace zrefine {
namespace {

const ColumnType* find_measured(Oid type) {
  const ColumnType* found = find_type(type);
  return found != nullptr && found->family->nearest_value != nullptr ? found : nullptr;
}

/// A function's result and first two arguments. Each is null unless its type has a measure.
struct Signature {
  const ColumnType* result = nullptr;
  const ColumnType* left = nullptr;
  const ColumnType* right = nullptr;
};

/// All null unless the function is built in.
Signature signature_of(Oid function) {
  if (function >= FirstGenbkiObjectId) return {};
  HeapTuple row = SearchSysCache1(PROCOID, ObjectIdGetDatum(function));
  if (row == nullptr) return {};
  const auto* form = reinterpret_cast<Form_pg_proc>(GETSTRUCT(row));
  const auto argument = [form](int i) {
    return i < form->pronargs ? find_measured(form->proargtypes.values[i]) : nullptr;
  };
  const Signature signature{find_measured(form->prorettype), argument(0), argument(1)};
  ReleaseSysCache(row);
  return signature;
}

bool is_behind_operator(Oid function, const Signature& signature, const char* name) {
  if (signature.left == nullptr || signature.right == nullptr) return false;
  HeapTuple row = SearchSysCache4(
      OPERNAMENSP, CStringGetDatum(name), ObjectIdGetDatum(signature.left->oid),
      ObjectIdGetDatum(signature.right->oid), ObjectIdGetDatum(PG_CATALOG_NAMESPACE));
  if (row == nullptr) return false;
  const bool same = reinterpret_cast<Form_pg_operator>(GETSTRUCT(row))->oprcode == function;
  ReleaseSysCache(row);
  return same;
}

double raw_measure(const ColumnType& type, Datum value) {
  if (type.family->measure != nullptr) return type.family->measure(value);
  return number_of(type, value);
}

}  // namespace

std::optional<double> measure_of(Oid type, Datum value) {
  const ColumnType* found = find_measured(type);
  const double measure = found != nullptr ? raw_measure(*found, value) : NAN;
  if (!std::isfinite(measure)) return std::nullopt;
  return measure;
}

double measure_of_step(Oid type) {
  const ColumnType* found = find_type(type);
  return found != nullptr ? found->step : 1;
}

std::optional<Datum> value_at(Oid type, double measure) {
  const ColumnType* found = find_measured(type);
  if (found == nullptr || std::isnan(measure)) return std::nullopt;
  return found->family->nearest_value(*found, measure / found->step);
}

bool keeps_measure(Oid cast_function) {
  const Signature cast = signature_of(cast_function);
  if (cast.left == nullptr || cast.result == nullptr ||
      cast.left->family->line != cast.result->family->line) {
    return false;
  }
  HeapTuple row = SearchSysCache2(CASTSOURCETARGET, ObjectIdGetDatum(cast.left->oid),
                                  ObjectIdGetDatum(cast.result->oid));
  if (row == nullptr) return false;
  const bool same = reinterpret_cast<Form_pg_cast>(GETSTRUCT(row))->castfunc == cast_function;
  ReleaseSysCache(row);
  return same;
}

int sign_of_addend(Oid function) {
  const Signature signature = signature_of(function);
  if (signature.right == nullptr) return 0;
  const Line line = signature.right->family->line;
  if (line != Line::kNumber && line != Line::kDuration) return 0;
  if (is_behind_operator(function, signature, "+")) return 1;
  return is_behind_operator(function, signature, "-") ? -1 : 0;
}

bool multiplies(Oid function) { return is_behind_operator(function, signature_of(function), "*"); }

// A sign-extended Datum is right for every width of integer.
Datum nearest_integer(double number, int64 lo, int64 hi) {
  Assert(!std::isnan(number) && lo <= hi);
  if (number <= static_cast<double>(lo)) return Int64GetDatum(lo);
  if (number >= static_cast<double>(hi)) return Int64GetDatum(hi);
  return Int64GetDatum(std::llround(number));
}

Datum nearest_in_range(const ColumnType& type, double number) {
  return nearest_integer(number, type.min, type.max);
}

}  // namespace zrefine
