#include "core/spec_fit.h"

#include <algorithm>
#include <cmath>

namespace zrefine {
namespace {

/// For values to come, a dimension whose values are told apart gets these if no other needs them.
constexpr int kSpareBits = 4;
/// A dimension's values count as told apart unless more of its rows than this are in doubt.
constexpr double kNegligibleShare = 0.005;
constexpr int kFewestKnots = 3;
/// The turns that a point's dimensions take for each turn of the others. A window without any other
/// condition is the commonest query on points, and has to compete with an index on the point alone.
constexpr int kPointTurns = 2;

/// The most that any one dimension may have.
struct Limits {
  int knots;
  int labels;
};

/// One dimension's bits so far, and its claim to another.
class Hand {
 public:
  Hand() = default;
  Hand(const DimensionFit& dim, Limits limits) : dim_(dim), limits_(limits) {
    while (bits_ < kMinSpecBits) take_bit();
  }

  int bits() const { return bits_; }
  /// Those that are not spare.
  int needed_bits() const { return told_apart_at_ > 0 ? told_apart_at_ : bits_; }
  /// Its first bit divides no rows yet, so it comes a turn early.
  bool leads() const { return dim_.numbers != nullptr && dim_.numbers->grows(); }
  /// When its bit with this number from the top comes, where most dimensions have one at each step.
  double turn_of(int bit) const {
    if (!dim_.is_point) return bit - (leads() ? 1 : 0);
    const int later = bit - dim_.leading_bits;
    return later < 0 ? later - 1 : (later + 0.5) / kPointTurns + 1;
  }
  /// About the share of the table that a query rechecks for each bound on this dimension, which
  /// another bit would halve. 0 if it wants none.
  double claim() const { return claim_; }

  void take_bit() {
    if (++bits_ < kMinSpecBits) return;
    const double mixed = dim_.numbers != nullptr ? dim_.numbers->mixed_share(bits_, limits_.knots)
                                                 : dim_.labels->mixed_share(bits_, limits_.labels);
    // A bit more moves every cell, so values that were apart may meet again.
    if (mixed > kNegligibleShare) {
      told_apart_at_ = 0;
    } else if (told_apart_at_ == 0) {
      told_apart_at_ = bits_;
    }
    const bool is_truth =
        dim_.numbers != nullptr && dim_.numbers->kind().meaning == NumberKind::kTruth;
    const bool is_done = is_truth || bits_ == Axis::kMaxBits || bits_ >= needed_bits() + kSpareBits;
    const int favour = dim_.is_point ? 4 * (kPointTurns - 1) : leads() ? 1 : 0;
    claim_ = is_done ? 0 : std::ldexp(std::max(mixed, kNegligibleShare / 64), favour - bits_);
  }

 private:
  DimensionFit dim_;
  Limits limits_{};
  int bits_ = 0;
  int told_apart_at_ = 0;
  double claim_ = 0;
};

using Hands = std::array<Hand, kMaxDims>;

Hands deal(const DimensionFit* dims, int count, Limits limits) {
  Hands hands{};
  for (int dim = 0; dim < count; ++dim) hands[dim] = Hand(dims[dim], limits);
  for (int dealt = count * kMinSpecBits; dealt < Shape::kMaxKeyBits; ++dealt) {
    Hand& neediest =
        *std::max_element(hands.begin(), hands.begin() + count,
                          [](const Hand& a, const Hand& b) { return a.claim() < b.claim(); });
    if (neediest.claim() == 0) break;
    neediest.take_bit();
  }
  return hands;
}

// Claims decide how many bits a dimension gets, but not where. The top ones choose the leaf, and
// there every dimension takes its turn. The spare ones come last.
void write_pattern(SpecText& text, const Hands& hands, int count) {
  std::array<uint8_t, Shape::kMaxKeyBits> owners{};
  int size = 0;
  std::array<int, kMaxDims> placed{};
  const auto next_turn = [&](int dim) -> double {
    const Hand& hand = hands[dim];
    const int bit = placed[dim];
    if (bit == hand.bits()) return HUGE_VAL;
    return bit < hand.needed_bits() ? hand.turn_of(bit) : Axis::kMaxBits + bit - hand.needed_bits();
  };
  for (;;) {
    int next = 0;
    for (int dim = 1; dim < count; ++dim) next = next_turn(dim) < next_turn(next) ? dim : next;
    if (placed[next] == hands[next].bits()) break;
    owners[size++] = static_cast<uint8_t>(next);
    ++placed[next];
  }
  text.add_pattern(owners.data(), size);
}

void write_knots(SpecText& text, const NumberFit& numbers, int bits, int most) {
  const Knots knots = numbers.knots(bits, most);
  for (int i = 0; i < knots.count; ++i) {
    if (i > 0) text.add(",");
    text.add_knot(knots.values[i], numbers.kind().notation());
  }
}

struct Draft {
  SpecText text;
  size_t label_bytes = 0;
  int longest_list = 0;
};

Draft write(const DimensionFit* dims, int count, Limits limits) {
  const Hands hands = deal(dims, count, limits);
  Draft draft;
  SpecText& text = draft.text;
  text.add("v2 ");
  for (int dim = 0; dim < count; ++dim) {
    if (const LabelFit* labels = dims[dim].labels) {
      const int listed = labels->listed(hands[dim].bits(), limits.labels);
      text.add("labels");
      const size_t start = text.view().size();
      for (int i = 0; i < listed; ++i) {
        text.add(i == 0 ? "(" : ",");
        text.add_label(labels->label(i), labels->is_text());
      }
      draft.label_bytes += text.view().size() - start;
      draft.longest_list = std::max(draft.longest_list, listed);
      text.add(listed > 0 ? ") " : " ");
      continue;
    }
    const bool starts_pair = dim + 1 < count && dims[dim + 1].ends_pair;
    if (!dims[dim].ends_pair) text.add(starts_pair ? "pair(" : "scale(");
    write_knots(text, *dims[dim].numbers, hands[dim].bits(), limits.knots);
    if (const auto srid = dims[dim].srid) {
      text.add(";");
      text.add_digits(*srid);
      if (dims[dim].is_lonlat) text.add(";lonlat");
    }
    text.add(starts_pair ? ";" : ") ");
  }
  write_pattern(text, hands, count);
  return draft;
}

}  // namespace

size_t stored_size(std::string_view text) {
  size_t size = 0;
  // With a blank after it. Beyond ASCII the value may be negative.
  for (const unsigned char byte : text) size += byte < 100 ? 3 : byte < 128 ? 4 : 5;
  return size;
}

SpecText fit_spec(const DimensionFit* dims, int count, size_t room) {
  ZREFINE_REQUIRE(count >= 1 && count <= kMaxDims && !dims[0].ends_pair);
  Limits limits{Knots::kMost, LabelFit::kMostListed};
  for (;;) {
    const Draft draft = write(dims, count, limits);
    const size_t size = draft.text.view().size();
    if (size <= kReadableSpecSize && stored_size(draft.text.view()) <= room) return draft.text;
    const bool has_knots_to_spare = limits.knots > kFewestKnots;
    if (draft.longest_list > 0 && (2 * draft.label_bytes > size || !has_knots_to_spare)) {
      const int excess = size > 3 * kReadableSpecSize / 2 ? 4 : 32;
      limits.labels = draft.longest_list - 1 - draft.longest_list / excess;
    } else if (has_knots_to_spare) {
      limits.knots = limits.knots / 2 + 1;
    } else {
      return draft.text;
    }
  }
}

}  // namespace zrefine
