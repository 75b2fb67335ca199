#include "core/cells.h"

#include <algorithm>

#include "core/interpolation.h"

namespace zrefine {
namespace {

constexpr double kOnlyKnot = 0;

/// A bijection in which each bit of the result depends on all of `word`.
uint64_t mix(uint64_t word) {
  word = (word ^ word >> 32) * 0x9E3779B97F4A7C15;
  word = (word ^ word >> 29) * 0xB504F333F9DE6485;
  return word ^ word >> 32;
}

uint32_t within_tail(double spans, uint32_t size) { return std::min(tail(spans, size), size - 1); }

}  // namespace

NumberCells::NumberCells(Axis axis, const double* knots, int count)
    : knots_(knots), count_(count), null_cell_(axis.last_cell()) {
  ZREFINE_REQUIRE(axis.bits() >= 2 && count >= 0);
  ZREFINE_REQUIRE(std::all_of(knots, knots + count, [](double x) { return std::isfinite(x); }));
  ZREFINE_REQUIRE(std::is_sorted(knots, knots + count));
  const uint32_t margin = null_cell_ / 16 + 1;
  start_ = count > 1 ? margin : null_cell_ / 2;
  end_ = count > 1 ? std::max(null_cell_ - 1 - margin, 2U) : start_;
}

uint32_t NumberCells::cell_of_knot(int index) const {
  return index == 0 ? start_ : start_ + uint64_t{end_ - start_} * index / (count_ - 1);
}

uint32_t NumberCells::cell(double number) const {
  const uint32_t top = null_cell_ - 1;
  if (std::isnan(number)) return top;
  const double* knots = count_ > 0 ? knots_ : &kOnlyKnot;
  const int count = std::max(count_, 1);
  if (number < knots[0]) {
    return start_ - 1 - within_tail(in_spans(number, knots[0], knots, count, 1), start_);
  }

  const int index = last_knot_up_to(number, knots, count);
  const double knot = knots[index];
  const uint32_t at = cell_of_knot(index);
  const bool is_last = index == count - 1;
  const uint32_t next = is_last ? null_cell_ : cell_of_knot(index + 1);
  if (number == knot || next <= at + 1) return at;
  const uint32_t room = next - at - 1;
  if (is_last) return at + 1 + within_tail(in_spans(knot, number, knots, count, 1), room);
  const double fraction = ratio(knot, number, knot, knots[index + 1]);
  return at + 1 + std::min(static_cast<uint32_t>(fraction * room), room - 1);
}

NumberCells::Piece NumberCells::piece_around(uint32_t cell) const {
  const uint64_t cells = end_ - start_;
  if (count_ < 2 || cell < start_ || cell >= end_ ||
      cells < 2 * static_cast<uint64_t>(count_ - 1)) {
    return {};
  }
  const int index = static_cast<int>(((cell - start_ + uint64_t{1}) * (count_ - 1) - 1) / cells);
  const double size = std::abs(knots_[index]) + std::abs(knots_[index + 1]);
  if (size < 1e-100 || size > 1e100) return {};
  const uint32_t first = cell_of_knot(index);
  const uint32_t end = cell_of_knot(index + 1);
  return {first, end, knots_[index], (knots_[index + 1] - knots_[index]) / (end - first - 1),
          size * 0x1p-49};
}

LabelCells::LabelCells(Axis axis, const std::string_view* list, const Listed* sorted, int count)
    : list_(list), sorted_(sorted), count_(count), bits_(axis.bits()) {
  ZREFINE_REQUIRE(axis.bits() >= 2 && count >= 0 && count_ <= capacity(axis));
}

uint32_t LabelCells::reversed(uint32_t number) const {
  number = (number & 0x55555555) << 1 | (number >> 1 & 0x55555555);
  number = (number & 0x33333333) << 2 | (number >> 2 & 0x33333333);
  number = (number & 0x0F0F0F0F) << 4 | (number >> 4 & 0x0F0F0F0F);
  return __builtin_bswap32(number) >> (Axis::kMaxBits - bits_);
}

std::optional<uint32_t> LabelCells::listed_cell(std::string_view label) const {
  const Listed* found = std::partition_point(
      sorted_, sorted_ + count_, [&](const Listed& one) { return precedes(one.label, label); });
  if (found == sorted_ + count_ || found->label != label) return std::nullopt;
  return reversed(found->number);
}

std::optional<std::string_view> LabelCells::label_in(uint32_t cell) const {
  const uint32_t number = reversed(cell);
  if (number >= count_) return std::nullopt;
  return list_[number];
}

uint32_t LabelCells::cell_of_hash(uint64_t hash) const {
  return reversed(count_ + 1 + static_cast<uint32_t>(hash % (low_ones(bits_) - count_)));
}

uint32_t LabelCells::unlisted_cell(std::string_view label) const {
  return cell_of_hash(hash_label(without_trailing_blanks(label)));
}

// CREATE TYPE gives its labels even OIDs in a row, and these get cells that part at the key's top.
uint32_t LabelCells::cell_of_oid(uint32_t oid) const {
  return cell_of_hash(oid % 2 == 0 ? oid / 2 : mix(oid));
}

std::string_view without_trailing_blanks(std::string_view label) {
  while (!label.empty() && label.back() == ' ') label.remove_suffix(1);
  return label;
}

uint64_t hash_label(std::string_view label) {
  uint64_t hash = label.size();
  for (size_t start = 0; start < label.size(); start += 8) {
    uint64_t word = 0;
    for (size_t i = 0; i < 8 && start + i < label.size(); ++i) {
      word |= uint64_t{static_cast<unsigned char>(label[start + i])} << 8 * i;
    }
    hash = mix(hash ^ word);
  }
  return hash;
}

}  // namespace zrefine
