// The labels to list for one dimension of a format 2 key, from a sample. This is free to change.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace zrefine {

/// One row's label, in a fixed space however long it is.
class SampledLabel {
 public:
  /// No longer one is listed.
  static constexpr size_t kMaxSize = 40;

  explicit SampledLabel(std::string_view label);
  static SampledLabel of_enum(uint32_t oid) { return {Form::kOid, oid}; }
  /// A label that was not read, and is taken to differ from those with another `serial`.
  static SampledLabel unread(uint64_t serial) { return {Form::kStandIn, serial}; }

 private:
  friend class LabelFit;
  enum class Form : uint8_t { kWhole, kStandIn, kOid };

  SampledLabel(Form form, uint64_t number);
  std::string_view bytes() const { return {bytes_.data(), size_}; }

  std::array<char, kMaxSize> bytes_{};
  uint8_t size_ = 0;
  Form form_ = Form::kWhole;
  int rows_ = 1;
};

class LabelFit {
 public:
  static constexpr int kMostListed = 400;
  // Everyone can read a spec, so it lists a label only if the sample has it this often, and in this
  // share of its rows.
  static constexpr int kLeastRows = 10;
  static constexpr double kLeastShare = 0.001;

  /// `labels` get overwritten, and must outlive this.
  LabelFit(SampledLabel* labels, int count, bool may_list, bool is_text);

  bool is_text() const { return is_text_; }
  /// How many labels to list, up to `most`.
  int listed(int bits, int most) const;
  /// The commonest is at 0.
  std::string_view label(int position) const { return labels_[position].bytes(); }
  /// The share of the rows whose cell, with that list, may also hold another label.
  double mixed_share(int bits, int most) const;

 private:
  /// Each label once: those that may be listed, and then the others, both with the commonest first.
  const SampledLabel* labels_;
  int distinct_ = 0;
  int listable_ = 0;
  int rows_;
  bool is_text_;
};

}  // namespace zrefine
