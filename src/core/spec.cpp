#include "core/spec.h"

#include <algorithm>
#include <new>

#include "core/notation.h"

namespace zrefine {
namespace {

using std::string_view;

constexpr string_view kBlanks = " \t\r\n";
constexpr string_view kLetters = "abcdefghijklmnopqrstuvwxyz";
constexpr string_view kDigits = "0123456789";
constexpr string_view kHexDigits = "0123456789abcdef";
constexpr string_view kBare =
    "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_.+-/@:";

/// No text has more knots, or more labels.
size_t most_items(string_view text) { return std::count(text.begin(), text.end(), ',') + kMaxDims; }

/// Its methods return false once there is an error.
class Parser {
 public:
  Parser(string_view text, void* room, SpecError& error)
      : text_(text),
        error_(error),
        spec_(*new (room) Spec),
        next_knot_(reinterpret_cast<double*>(&spec_ + 1)),
        next_label_(reinterpret_cast<string_view*>(next_knot_ + most_items(text))),
        next_sorted_(reinterpret_cast<LabelCells::Listed*>(next_label_ + most_items(text))),
        next_byte_(reinterpret_cast<char*>(next_sorted_ + most_items(text))) {}

  const Spec* parse() { return read_version() && read_entries() && finish() ? &spec_ : nullptr; }

 private:
  /// What the text says of a dimension. Its bits come later.
  struct Draft {
    size_t at;
    const double* knots;
    const string_view* labels;
    LabelCells::Listed* sorted;
    int knot_count;
    int label_count;
  };

  bool fail(size_t at, const char* problem, SpecError::Kind kind = SpecError::kMalformed) {
    error_ = {kind, at, problem};
    return false;
  }

  /// Moves to the next token, and returns where that is.
  size_t skip_blanks() {
    take_all(kBlanks);
    return at_;
  }
  string_view take_all(string_view allowed) {
    const size_t start = at_;
    at_ = std::min(text_.find_first_not_of(allowed, at_), text_.size());
    return {text_.data() + start, at_ - start};
  }
  bool take_here(char wanted) {
    const bool found = at_ < text_.size() && text_[at_] == wanted;
    at_ += found ? 1 : 0;
    return found;
  }
  bool take(char wanted) {
    skip_blanks();
    return take_here(wanted);
  }
  bool close_list() { return take(')') || fail(at_, "expected \",\" or \")\""); }

  bool read_version();
  bool read_entries();
  bool read_column(string_view kind, size_t start);
  bool read_knots(Draft& draft);
  bool read_frame(Spec::Column& column);
  bool read_labels(Draft& draft);
  bool read_label();
  bool read_pattern();
  void deal_in_turn();
  bool finish();

  string_view text_;
  size_t at_ = 0;
  SpecError& error_;
  Spec& spec_;
  double* next_knot_;
  string_view* next_label_;
  LabelCells::Listed* next_sorted_;
  char* next_byte_;

  int dims_ = 0;
  std::array<Draft, kMaxDims> drafts_{};
  int key_bits_ = 0;
  std::array<uint8_t, Shape::kMaxKeyBits> owners_{};
};

bool Parser::read_version() {
  const size_t start = skip_blanks();
  const string_view version = take_here('v') ? take_all(kDigits) : "";
  if (version.empty()) return fail(start, "expected the version, \"v2\"");
  return version == "2" ||
         fail(start, "this version of the format is not known", SpecError::kUnknownVersion);
}

bool Parser::read_entries() {
  while (skip_blanks() < text_.size() || dims_ == 0) {
    const size_t start = at_;
    const string_view kind = take_all(kLetters);
    if (kind == "bits" && dims_ > 0) {
      return read_pattern() &&
             (skip_blanks() == text_.size() || fail(at_, "nothing may follow the bits"));
    }
    if (kind == "guessed" && dims_ == 0 && !spec_.is_guessed) {
      spec_.is_guessed = true;
    } else if (!read_column(kind, start)) {
      return false;
    }
  }
  deal_in_turn();
  return true;
}

bool Parser::read_column(string_view kind, size_t start) {
  if (kind != "scale" && kind != "labels" && kind != "pair") {
    return fail(start, "expected \"scale\", \"labels\" or \"pair\"");
  }
  const int dims = kind == "pair" ? 2 : 1;
  if (dims_ + dims > kMaxDims) {
    return fail(start, "a key has at most 16 dimensions", SpecError::kTooLarge);
  }
  Spec::Column& column = spec_.columns[spec_.column_count++] = {dims_, dims};
  Draft& first = drafts_[dims_];
  for (int part = 0; part < dims; ++part) drafts_[dims_++].at = start;
  if (!take('(')) return true;

  if (!(kind == "labels" ? read_labels(first) : read_knots(first))) return false;
  if (dims == 2 && !take(';')) return fail(at_, "expected \",\" or \";\"");
  return (dims == 1 || (read_knots(drafts_[dims_ - 1]) && read_frame(column))) && close_list();
}

bool Parser::read_frame(Spec::Column& column) {
  if (!take(';')) return true;
  size_t start = skip_blanks();
  const string_view digits = take_all(kDigits);
  if (digits.empty() || digits.size() > 6) return fail(start, "expected an SRID of 1 to 6 digits");
  int32_t srid = 0;
  for (const char digit : digits) srid = 10 * srid + (digit - '0');
  column.srid = srid;
  if (!take(';')) return true;
  start = skip_blanks();
  column.is_lonlat = take_all(kLetters) == "lonlat";
  return column.is_lonlat || fail(start, "expected \"lonlat\"");
}

bool Parser::read_knots(Draft& draft) {
  draft.knots = next_knot_;
  do {
    const size_t start = skip_blanks();
    const auto knot = read_knot(take_all(kBare));
    if (!knot) return fail(start, "expected a finite number, a date or a time as a knot");
    if (draft.knot_count++ > 0 && *knot <= next_knot_[-1]) {
      return fail(start, "this knot is not greater than the one before it");
    }
    *next_knot_++ = *knot;
  } while (take(','));
  return true;
}

bool Parser::read_labels(Draft& draft) {
  draft.labels = next_label_;
  draft.sorted = next_sorted_;
  do {
    const size_t start = skip_blanks();
    const char* bytes = next_byte_;
    if (!read_label()) return false;
    const string_view label(bytes, next_byte_ - bytes);
    if (without_trailing_blanks(label) != label) {
      return fail(start, "a listed label must not end in a blank");
    }
    auto* place = std::partition_point(draft.sorted, next_sorted_, [&](const auto& one) {
      return LabelCells::precedes(one.label, label);
    });
    if (place != next_sorted_ && place->label == label) {
      return fail(start, "this label is listed twice");
    }
    new (next_label_++) string_view(label);
    new (next_sorted_++) LabelCells::Listed{label, static_cast<uint32_t>(draft.label_count++)};
    std::rotate(place, next_sorted_ - 1, next_sorted_);
  } while (take(','));
  return true;
}

/// Appends its bytes at next_byte_.
bool Parser::read_label() {
  const size_t start = at_;
  if (take_here('"')) {
    while (at_ < text_.size()) {
      const char byte = text_[at_++];
      if (byte == '"' && !take_here('"')) return true;
      *next_byte_++ = byte;
    }
    return fail(start, "this quote is never closed");
  }
  if (take_here('#')) {
    const string_view digits = take_all(kHexDigits);
    for (size_t i = 0; i + 1 < digits.size(); i += 2) {
      *next_byte_++ =
          static_cast<char>(16 * kHexDigits.find(digits[i]) + kHexDigits.find(digits[i + 1]));
    }
    return digits.size() % 2 == 0 || fail(start, "expected two lower-case hex digits a byte");
  }
  const string_view word = take_all(kBare);
  next_byte_ = std::copy(word.begin(), word.end(), next_byte_);
  return !word.empty() || fail(start, "expected a label, which may need double quotes");
}

bool Parser::read_pattern() {
  if (!take('(')) return fail(at_, "expected \"(\"");
  do {
    const size_t start = skip_blanks();
    const string_view turn = take_all(kLetters);
    if (turn.empty()) return fail(start, "expected the letters of dimensions, from \"a\"");
    if (const size_t stray = turn.find_first_not_of(string_view(kLetters.data(), dims_));
        stray != string_view::npos) {
      return fail(start + stray, "no dimension has this letter");
    }
    int times = 1;
    if (take('*')) {
      skip_blanks();
      times = 0;
      for (const char digit : take_all(kDigits)) times = std::min(10 * times + (digit - '0'), 99);
      if (times == 0) return fail(at_, "expected a count of at least 1");
    }
    if (key_bits_ + times * turn.size() > owners_.size()) {
      return fail(start, "a key has at most 63 bits", SpecError::kTooLarge);
    }
    for (size_t i = 0; i < times * turn.size(); ++i) {
      owners_[key_bits_++] = static_cast<uint8_t>(turn[i % turn.size()] - 'a');
    }
  } while (take(','));
  return close_list();
}

void Parser::deal_in_turn() {
  key_bits_ = std::min(Shape::kMaxKeyBits, dims_ * Axis::kMaxBits);
  for (int bit = 0; bit < key_bits_; ++bit) owners_[bit] = static_cast<uint8_t>(bit % dims_);
}

bool Parser::finish() {
  for (int dim = 0; dim < dims_; ++dim) {
    const Draft& draft = drafts_[dim];
    const auto bits = std::count(owners_.begin(), owners_.begin() + key_bits_, dim);
    if (bits < kMinSpecBits || bits > Axis::kMaxBits) {
      return fail(draft.at, "each dimension must own from 2 to 32 bits, and this one does not");
    }
    const Axis axis(static_cast<int>(bits));
    if (static_cast<uint64_t>(draft.label_count) > LabelCells::capacity(axis)) {
      return fail(draft.at, "this dimension owns too few bits for its labels");
    }
    spec_.numbers[dim] = NumberCells(axis, draft.knots, draft.knot_count);
    spec_.labels[dim] = LabelCells(axis, draft.labels, draft.sorted, draft.label_count);
  }
  spec_.shape = Shape::from_owners(owners_.data(), key_bits_)->unsigned_keys();
  return true;
}

}  // namespace

size_t room_for_spec(string_view text) {
  if (text.size() > kMaxSpecSize) return 0;
  constexpr size_t kPerItem = sizeof(double) + sizeof(string_view) + sizeof(LabelCells::Listed);
  return sizeof(Spec) + most_items(text) * kPerItem + text.size();
}

const Spec* parse_spec(string_view text, void* room, SpecError& error) {
  if (text.size() <= kMaxSpecSize) return Parser(text, room, error).parse();
  error = {SpecError::kTooLarge, kMaxSpecSize, "a spec has at most 8000 bytes"};
  return nullptr;
}

}  // namespace zrefine
