#include "types/postgis.h"

extern "C" {
#include "access/htup_details.h"
#include "access/transam.h"
#include "catalog/dependency.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "commands/extension.h"
#include "utils/inval.h"
#include "utils/syscache.h"
}

namespace zrefine {
namespace {

using Kind = PostgisFunction::Kind;

struct Signature {
  const char* name;
  /// A letter for each argument: g is geometry, G geography, and . any other type.
  const char* arguments;
  Kind kind;
};

constexpr Signature kSignatures[] = {
    {"geometry_overlaps", "gg", Kind::kBoxesOverlap},
    {"geography_overlaps", "GG", Kind::kBoxesOverlap},
    {"geometry_contains", "gg", Kind::kBoxesNest},
    {"geometry_within", "gg", Kind::kBoxesNest},
    {"geometry_same", "gg", Kind::kBoxesNest},
    {"geometry_eq", "gg", Kind::kBoxesNest},
    {"geography_eq", "GG", Kind::kBoxesNest},
    {"st_intersects", "gg", Kind::kIntersects},
    {"st_intersects", "GG", Kind::kIntersects},
    {"st_contains", "gg", Kind::kHolds},
    {"st_containsproperly", "gg", Kind::kHolds},
    {"st_covers", "gg", Kind::kHolds},
    {"st_covers", "GG", Kind::kHolds},
    {"st_within", "gg", Kind::kLiesIn},
    {"st_coveredby", "gg", Kind::kLiesIn},
    {"st_coveredby", "GG", Kind::kLiesIn},
    {"st_equals", "gg", Kind::kMeets},
    {"st_orderingequals", "gg", Kind::kMeets},
    {"st_touches", "gg", Kind::kMeets},
    {"st_crosses", "gg", Kind::kMeets},
    {"st_overlaps", "gg", Kind::kMeets},
    {"st_3dintersects", "gg", Kind::kMeets},
    {"st_dwithin", "gg.", Kind::kIsNear},
    {"st_dwithin", "GG..", Kind::kIsNear},
    {"st_dfullywithin", "gg.", Kind::kIsNearer},
    {"st_3ddwithin", "gg.", Kind::kIsNearer},
    {"geometry_distance_centroid", "gg", Kind::kDistance},
    {"geography_distance_knn", "GG", Kind::kDistance},
    {"st_distance", "gg", Kind::kDistance},
    {"st_distance", "GG.", Kind::kSpheroidDistance},
    {"st_x", "g", Kind::kX},
    {"st_y", "g", Kind::kY},
    {"geography", "g", Kind::kCast},
    {"geometry", "G", Kind::kCast},
    {"geography", "G..", Kind::kTypmodCast},
};

/// What was found for the latest OIDs in one catalog. An OID's slot is its remainder.
template <typename Meaning, int kCatalogCache, size_t kSlots>
class Memo {
 public:
  std::optional<Meaning> find(Oid oid, std::optional<Meaning> (*look_up)(Oid)) {
    if (oid < FirstNormalObjectId) return std::nullopt;
    Slot& slot = slots_[oid % kSlots];
    if (slot.oid == oid) return slot.meaning;
    if (!std::exchange(is_listening_, true)) {
      CacheRegisterSyscacheCallback(kCatalogCache, forget, PointerGetDatum(this));
    }
    const uint64 before = invalidations_;
    const auto meaning = look_up(oid);
    if (invalidations_ == before) slot = {oid, meaning};
    return meaning;
  }

 private:
  struct Slot {
    Oid oid = InvalidOid;
    std::optional<Meaning> meaning;
  };

  static void forget(Datum self, int /*cache*/, uint32 /*hash*/) {
    auto* memo = reinterpret_cast<Memo*>(DatumGetPointer(self));
    memo->slots_ = {};
    ++memo->invalidations_;
  }

  std::array<Slot, kSlots> slots_{};
  uint64 invalidations_ = 0;
  bool is_listening_ = false;
};

Memo<Figure, TYPEOID, 61> known_types;
Memo<PostgisFunction, PROCOID, 251> known_functions;

bool belongs_to_postgis(Oid catalog, Oid object) {
  const Oid extension = getExtensionOfObject(catalog, object);
  return OidIsValid(extension) && extension == get_extension_oid("postgis", true);
}

std::optional<Figure> look_up_type(Oid type) {
  HeapTuple row = SearchSysCache1(TYPEOID, ObjectIdGetDatum(type));
  if (row == nullptr) return std::nullopt;
  const std::string_view name = NameStr(reinterpret_cast<Form_pg_type>(GETSTRUCT(row))->typname);
  std::optional<Figure> figure;
  if (name == "geometry") figure = Figure::kGeometry;
  if (name == "geography") figure = Figure::kGeography;
  ReleaseSysCache(row);
  return figure && belongs_to_postgis(TypeRelationId, type) ? figure : std::nullopt;
}

bool has_signature(const FormData_pg_proc& function, const Signature& signature) {
  const std::string_view letters = signature.arguments;
  if (std::strcmp(NameStr(function.proname), signature.name) != 0 ||
      function.pronargs != static_cast<int>(letters.size())) {
    return false;
  }
  const Oid* types = function.proargtypes.values;
  return std::equal(letters.begin(), letters.end(), types, [](char letter, Oid type) {
    const auto figure = figure_of(type);
    return letter == (figure == Figure::kGeometry ? 'g' : figure == Figure::kGeography ? 'G' : '.');
  });
}

std::optional<PostgisFunction> look_up_function(Oid function) {
  HeapTuple row = SearchSysCache1(PROCOID, ObjectIdGetDatum(function));
  if (row == nullptr) return std::nullopt;
  const Signature* found =
      std::find_if(std::begin(kSignatures), std::end(kSignatures), [&](const Signature& one) {
        return has_signature(*reinterpret_cast<Form_pg_proc>(GETSTRUCT(row)), one);
      });
  ReleaseSysCache(row);
  if (found == std::end(kSignatures) || !belongs_to_postgis(ProcedureRelationId, function)) {
    return std::nullopt;
  }
  return PostgisFunction{found->kind,
                         found->arguments[0] == 'g' ? Figure::kGeometry : Figure::kGeography};
}

}  // namespace

std::optional<Figure> figure_of(Oid type) {
  switch (type) {
    case POINTOID:
      return Figure::kPoint;
    case BOXOID:
      return Figure::kBox;
    case CIRCLEOID:
      return Figure::kCircle;
    case POLYGONOID:
      return Figure::kPolygon;
    default:
      return known_types.find(type, look_up_type);
  }
}

std::optional<PostgisFunction> postgis_function(Oid function) {
  return known_functions.find(function, look_up_function);
}

}  // namespace zrefine
