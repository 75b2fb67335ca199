// Bounds one distance in a score, with room for how PostgreSQL and PostGIS compute it.
#pragma once

#include "core/enclosure.h"
#include "executor/term.h"
#include "keyspec/key_spec.h"
#include "types/points.h"

namespace zrefine {

class PointDistance {
 public:
  PointDistance(const Term& term, const KeySpec& key);

  /// The other end, absent for NULL.
  void aim_at(std::optional<Datum> target);
  /// Whether every distance from that is NULL.
  bool is_null() const { return is_null_; }

  /// For the points whose coordinates have these values.
  Enclosure from(Enclosure x, Enclosure y) const;
  /// For the values of the term's column that have these coordinates in the key.
  Enclosure from_column(Interval x, Interval y) const;

 private:
  bool aims_at_point() const;
  Enclosure on_plane(Enclosure x, Enclosure y) const;
  Enclosure on_sphere(Enclosure x, Enclosure y) const;

  Term::Kind kind_;
  Figure figure_;
  const Ruler* x_ = nullptr;
  const Ruler* y_ = nullptr;
  /// No point that has cells of its own is out of range for a longitude and a latitude.
  bool is_lonlat_ = false;
  /// The special cell holds nothing but points that are empty or not finite.
  bool has_only_points_ = false;

  bool is_null_ = false;
  Extent target_;
  double radius_ = 0;
};

}  // namespace zrefine
