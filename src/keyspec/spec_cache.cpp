#include "keyspec/spec_cache.h"

#include "pg/versions.h"

extern "C" {
#include "common/hashfn.h"
#include "mb/pg_wchar.h"
}

namespace zrefine {
namespace {

std::array<Shared<ParsedSpec>*, 64> latest{};

std::string_view view_of(Datum text) {
  auto* flat = PG_DETOAST_DATUM_PACKED(text);
  return {VARDATA_ANY(flat), VARSIZE_ANY_EXHDR(flat)};
}

int sqlstate_of(SpecError::Kind kind) {
  if (kind == SpecError::kTooLarge) return ERRCODE_PROGRAM_LIMIT_EXCEEDED;
  return kind == SpecError::kUnknownVersion ? ERRCODE_FEATURE_NOT_SUPPORTED
                                            : ERRCODE_INVALID_PARAMETER_VALUE;
}

[[noreturn]] void refuse_spec(std::string_view text, const SpecError& error) {
  constexpr int kShown = 30;
  // The size limit may fall inside a character.
  const int at =
      pg_mbcliplen(text.data(), static_cast<int>(text.size()), static_cast<int>(error.at));
  const std::string_view rest(text.data() + at, text.size() - at);
  const int shown = pg_mbcliplen(rest.data(), static_cast<int>(rest.size()), kShown);
  ereport(ERROR, errcode(sqlstate_of(error.kind)),
          errmsg("invalid spec for zkey at character %d: %s",
                 pg_mbstrlen_with_len(text.data(), at) + 1, error.problem),
          rest.empty() ? errdetail("The spec ends there.")
                       : errdetail("The spec goes on with: %.*s", shown, rest.data()),
          errhint("Let zindex_ddl() write the spec, or follow this example: "
                  "v2 scale(0,10,1000) labels(open,\"on hold\") bits(ab*3,a*20)"));
}

}  // namespace

Shared<ParsedSpec>* find_spec(Datum text, MemoryContext holder, SpecError& error) {
  const std::string_view wanted = view_of(text);
  if (wanted.size() > kMaxSpecSize) {
    parse_spec(wanted, nullptr, error);
    return nullptr;
  }
  const uint32 hash = hash_bytes(reinterpret_cast<const unsigned char*>(wanted.data()),
                                 static_cast<int>(wanted.size()));
  Shared<ParsedSpec>*& slot = latest[hash % latest.size()];
  if (slot != nullptr && slot->value().text == wanted) {
    slot->hold_in(holder);
    return slot;
  }

  auto* parsed = Shared<ParsedSpec>::create("zrefine spec", holder, [&] {
    return ParsedSpec{{pnstrdup(wanted.data(), wanted.size()), wanted.size()},
                      parse_spec(wanted, palloc(room_for_spec(wanted)), error)};
  });
  if (parsed->value().spec == nullptr) return nullptr;
  parsed->hold();
  if (auto* evicted = std::exchange(slot, parsed)) evicted->release();
  return parsed;
}

const Spec& spec_argument(Datum text, MemoryContext holder) {
  SpecError error{};
  const auto* found = find_spec(text, holder, error);
  if (found == nullptr) refuse_spec(view_of(text), error);
  return *found->value().spec;
}

void check_column_count(const Spec& spec, int columns) {
  if (columns == spec.column_count) return;
  ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
          errmsg_plural("the spec for zkey describes %d column, but the row has %d",
                        "the spec for zkey describes %d columns, but the row has %d",
                        spec.column_count, spec.column_count, columns),
          errhint("Give the spec one scale, labels or pair for each column of the ROW(), in the "
                  "same order."));
}

}  // namespace zrefine
