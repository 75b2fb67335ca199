#include "types/stored_geometry.h"

#include "pg/versions.h"

namespace zrefine {
namespace {

enum Flag : uint8 {
  kHasZ = 0x01,
  kHasM = 0x02,
  kHasBox = 0x04,
  kIsGeodetic = 0x08,
  /// Only in the second version, where eight bytes of them follow.
  kHasMoreFlags = 0x10,
  kReservedInSecond = 0x20,
  kIsSecondVersion = 0x40,
  kIsLaterVersion = 0x80,
};

constexpr uint32 kLastType = 15;
/// With more flags, a box, and four coordinates.
constexpr int32 kLongestPoint = 4 + 8 + 32 + 8 + 32;

/// Removes `size` bytes from the start of `rest`. Null if it has fewer. They may not be aligned.
const char* take(std::string_view& rest, uint64 size) {
  if (size > rest.size()) return nullptr;
  const char* taken = rest.data();
  rest.remove_prefix(size);
  return taken;
}

uint32 word_at(const char* words, uint32 index) {
  uint32 word = 0;
  std::memcpy(&word, words + size_t{index} * sizeof word, sizeof word);
  return word;
}

}  // namespace

StoredGeometry::StoredGeometry(Datum value, bool only_start) {
  auto* flat = reinterpret_cast<varlena*>(DatumGetPointer(value));
  if (VARATT_IS_EXTERNAL(flat) || VARATT_IS_COMPRESSED(flat)) {
    flat = only_start ? pg_detoast_datum_slice(flat, 0, kLongestPoint) : pg_detoast_datum(flat);
  }
  std::string_view rest(VARDATA_ANY(flat), VARSIZE_ANY_EXHDR(flat));
  const auto* header = reinterpret_cast<const uint8*>(take(rest, 4));
  if (header == nullptr) return;
  const auto has = [flags = header[3]](Flag flag) { return (flags & flag) != 0; };
  if (has(kIsLaterVersion) || (has(kIsSecondVersion) && has(kReservedInSecond))) return;

  // It has 21 bits. A negative one stands for none.
  srid_ = (header[0] & 0x10) != 0 ? 0 : (header[0] & 0x0F) << 16 | header[1] << 8 | header[2];
  const size_t coordinates = 2 + (has(kHasZ) ? 1 : 0) + (has(kHasM) ? 1 : 0);
  vertex_size_ = coordinates * sizeof(double);
  has_only_m_ = has(kHasM) && !has(kHasZ);
  if (has(kIsSecondVersion) && has(kHasMoreFlags) && take(rest, 8) == nullptr) return;
  if (has(kHasBox)) {
    const size_t size = (has(kIsGeodetic) ? 3 : coordinates) * 2 * sizeof(float);
    const char* ends = take(rest, size);
    if (ends == nullptr) return;
    std::memcpy(box_.emplace().data(), ends, std::min(size, sizeof *box_));
  }
  body_ = rest;
}

std::optional<StoredGeometry::Part> StoredGeometry::take_part(std::string_view& rest) const {
  const char* head = take(rest, 2 * sizeof(uint32));
  if (head == nullptr) return std::nullopt;
  Part part{word_at(head, 0), 0, 0, 0, nullptr};
  const uint32 count = word_at(head, 1);
  if (part.type < kPoint || part.type > kLastType) return std::nullopt;
  if (part.type == kPolygon) {
    const char* sizes = take(rest, (uint64{count} + count % 2) * sizeof(uint32));
    if (sizes == nullptr) return std::nullopt;
    for (; part.rings < count; ++part.rings) part.vertices += word_at(sizes, part.rings);
  } else if (part.type <= kLine || part.type == kArcs || part.type == kTriangle) {
    part.vertices = count;
  } else {
    part.members = count;
  }
  if (part.vertices > rest.size()) return std::nullopt;
  part.coordinates = take(rest, part.vertices * vertex_size_);
  return part.coordinates != nullptr ? std::optional(part) : std::nullopt;
}

bool StoredGeometry::has_empty_part() const {
  std::string_view rest = body_;
  while (const auto part = take_part(rest)) {
    if (part->members == 0 && part->vertices == 0) return true;
  }
  return false;
}

std::optional<StoredGeometry::Vertex> StoredGeometry::as_point() const {
  std::string_view rest = body_;
  const auto part = take_part(rest);
  if (!part || part->type != kPoint || part->vertices != 1) return std::nullopt;
  return vertex(*part, 0);
}

std::optional<std::array<StoredGeometry::Vertex, 5>> StoredGeometry::as_quadrilateral() const {
  std::string_view rest = body_;
  const auto part = take_part(rest);
  std::array<Vertex, 5> corners{};
  if (!part || part->rings != 1 || part->vertices != corners.size()) return std::nullopt;
  for (size_t i = 0; i < corners.size(); ++i) corners[i] = vertex(*part, i);
  return corners;
}

}  // namespace zrefine
