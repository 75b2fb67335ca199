// Reads a geometry or a geography as PostGIS stores it. That form is on users' disks, so it changes
// only by gaining versions, and we take one that we do not know for no point and no known place.
// The types' send functions would be several times slower, and hide the box that `&&` compares.
#pragma once

#include "pg/server.h"

namespace zrefine {

class StoredGeometry {
 public:
  struct Vertex {
    double x;
    double y;
  };
  /// The types that have a form of their own. Each of the others is a list of members.
  enum Type : uint32 { kPoint = 1, kLine = 2, kPolygon = 3, kArcs = 8, kTriangle = 14 };

  /// Reads no more than a point could take, if `only_start`. It may make a copy, in the current
  /// memory context.
  StoredGeometry(Datum value, bool only_start);

  int32 srid() const { return srid_; }
  bool has_only_m() const { return has_only_m_; }
  /// The least and the greatest x, then y, and on a geography z, where these are geocentric. Absent
  /// from points, and from lines of two.
  const std::optional<std::array<float, 6>>& box() const { return box_; }

  /// Absent unless it is one point, and not an empty one.
  std::optional<Vertex> as_point() const;
  /// Those of a polygon that has just four corners and no hole. The last repeats the first.
  std::optional<std::array<Vertex, 5>> as_quadrilateral() const;

  /// Whether it is empty, or has a member that is.
  bool has_empty_part() const;

  /// Calls `visit` with each vertex. False if the form is not known.
  template <typename Visit>
  bool each_vertex(Visit visit) const {
    std::string_view rest = body_;
    for (uint64 parts = 1; parts > 0; --parts) {
      const auto part = take_part(rest);
      if (!part) return false;
      parts += part->members;
      for (uint64 i = 0; i < part->vertices; ++i) visit(vertex(*part, i));
    }
    return true;
  }

 private:
  /// A value, or a member of one. Its own members follow it.
  struct Part {
    uint32 type;
    uint32 members;
    uint32 rings;
    uint64 vertices;
    const char* coordinates;
  };

  std::optional<Part> take_part(std::string_view& rest) const;
  Vertex vertex(const Part& part, uint64 index) const {
    Vertex found{};
    std::memcpy(&found, part.coordinates + index * vertex_size_, sizeof found);
    return found;
  }

  /// What follows the header and the box. Empty if the version is not known.
  std::string_view body_;
  std::optional<std::array<float, 6>> box_;
  size_t vertex_size_ = 0;
  int32 srid_ = 0;
  bool has_only_m_ = false;
};

}  // namespace zrefine
