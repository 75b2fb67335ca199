// The types whose values a key only tells apart: text and its kin, bytea, uuid and enums.
#include "pg/versions.h"
#include "types/types.h"

extern "C" {
#include "catalog/pg_type.h"
#include "utils/fmgroids.h"
#include "utils/uuid.h"
}

namespace zrefine {
namespace {

std::string_view stored_bytes(Datum value) {
  // Copies only a value that is compressed or stored out of line.
  auto* stored = PG_DETOAST_DATUM_PACKED(value);
  return {VARDATA_ANY(stored), VARSIZE_ANY_EXHDR(stored)};
}

std::string_view terminated_bytes(Datum value) { return DatumGetCString(value); }

std::string_view uuid_bytes(Datum value) { return {DatumGetPointer(value), UUID_LEN}; }

}  // namespace

// A literal in ROW(…) keeps the type `unknown`.
extern constexpr Family kTexts = {
    .types = {{.oid = TEXTOID, .family = &kTexts, .label_of = stored_bytes},
              {.oid = VARCHAROID, .family = &kTexts, .label_of = stored_bytes},
              {.oid = BPCHAROID, .family = &kTexts, .label_of = stored_bytes, .is_padded = true},
              {.oid = NAMEOID, .family = &kTexts, .label_of = terminated_bytes},
              {.oid = UNKNOWNOID, .family = &kTexts, .label_of = terminated_bytes}},
    .exact_casts = {F_TEXT_NAME},
};

extern constexpr Family kByteStrings = {
    .types = {{.oid = BYTEAOID, .family = &kByteStrings, .label_of = stored_bytes}},
};

extern constexpr Family kUuids = {
    .types = {{.oid = UUIDOID, .family = &kUuids, .label_of = uuid_bytes}},
};

// All enums share their operators, which take this type.
extern constexpr Family kEnums = {
    .types = {{.oid = ANYENUMOID, .family = &kEnums}},
};

}  // namespace zrefine
