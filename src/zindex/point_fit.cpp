#include "zindex/point_fit.h"

#include "pg/nodes.h"
#include "types/points.h"

extern "C" {
#include "utils/lsyscache.h"
}

namespace zrefine {
namespace {

/// Every spatial condition reads the values that are not points, so far less than half is much.
constexpr double kManyOthers = 0.1;

/// The SRID in a column's type, as in geometry(Point, 4326).
std::optional<int32> declared_srid(const Target& target, const TargetColumn& column) {
  const ColumnRef* reference = NODE_AS(ColumnRef, column.source);
  const String* name = reference != nullptr ? NODE_AS(String, llast(reference->fields)) : nullptr;
  const AttrNumber number = name != nullptr ? get_attnum(target.table, name->sval) : AttrNumber{0};
  if (number <= 0) return std::nullopt;
  Oid type = InvalidOid;
  int32 typmod = -1;
  Oid collation = InvalidOid;
  get_atttypetypmodcoll(target.table, number, &type, &typmod, &collation);
  getBaseTypeAndTypmod(type, &typmod);
  return read_modifier(typmod).srid;
}

}  // namespace

// Every query reads the points that the spec leaves out, so it leaves out none that were seen.
// Small coordinates without an SRID need not be degrees, and may grow.
DimensionFit fit_coordinate(const Target& target, const TargetColumn& column, int part,
                            const TableSample& sample) {
  const PointTally& tally = sample.dims[column.first_dim].tally;
  std::optional<int32> srid;
  if (is_of_postgis(column.type.figure) && !tally.has_other_srids) {
    srid = tally.points > 0 ? tally.srid : declared_srid(target, column);
  }
  const bool is_lonlat =
      column.type.figure == Figure::kGeography ||
      (srid > 0 && !tally.exceeds_lonlat && (tally.points > 100 || sphere_radius(*srid)));
  NumberKind kind{NumberKind::kCoordinate};
  if (is_lonlat) kind.meaning = part == 0 ? NumberKind::kLongitude : NumberKind::kLatitude;

  const DimensionSample& values = sample.dims[column.first_dim + part];
  return {make<NumberFit>(kind, values.numbers, values.count),
          nullptr,
          part == 1,
          true,
          part == 1 ? srid : std::nullopt,
          is_lonlat};
}

bool warn_of_other_shapes(const TargetColumn& column, const TableSample& sample) {
  const PointTally& tally = sample.dims[column.first_dim].tally;
  if (tally.values == tally.points) return false;
  const double share = 1 - static_cast<double>(tally.points) / static_cast<double>(tally.values);
  if (share < kManyOthers) return false;
  ereport(
      NOTICE,
      errmsg("%.0f%% of the sampled values of column %s are not points", 100 * share, column.sql),
      errdetail("Every spatial condition on the index reads all such rows."),
      errhint("Use a GiST index for lines and polygons."));
  return true;
}

}  // namespace zrefine
