#include "core/label_fit.h"

#include <algorithm>
#include <cstring>
#include <tuple>

#include "core/cells.h"

namespace zrefine {
namespace {

/// More unlisted labels than these collide in any number of cells that they are likely to get.
constexpr int kMostChecked = 256;
/// Fewer rows than these say little about those to come.
constexpr int kEnoughRows = 32;
constexpr double kProminentShare = 0.01;

}  // namespace

SampledLabel::SampledLabel(std::string_view label) {
  if (label.size() > kMaxSize || without_trailing_blanks(label) != label) {
    *this = {Form::kStandIn, hash_label(without_trailing_blanks(label))};
    return;
  }
  std::copy(label.begin(), label.end(), bytes_.begin());
  size_ = static_cast<uint8_t>(label.size());
}

SampledLabel::SampledLabel(Form form, uint64_t number) : size_(sizeof number), form_(form) {
  std::memcpy(bytes_.data(), &number, sizeof number);
}

LabelFit::LabelFit(SampledLabel* labels, int count, bool may_list, bool is_text)
    : labels_(labels), rows_(count), is_text_(is_text) {
  const auto identity = [](const SampledLabel& one) { return std::pair(one.form_, one.bytes()); };
  std::sort(labels, labels + count,
            [&](const auto& a, const auto& b) { return identity(a) < identity(b); });
  for (int i = 0; i < count; ++i) {
    if (distinct_ > 0 && identity(labels[distinct_ - 1]) == identity(labels[i])) {
      ++labels[distinct_ - 1].rows_;
    } else {
      labels[distinct_++] = labels[i];
    }
  }

  const auto is_listable = [&](const SampledLabel& one) {
    return may_list && one.form_ == SampledLabel::Form::kWhole && one.rows_ >= kLeastRows &&
           one.rows_ >= kLeastShare * count;
  };
  const auto rank = [&](const SampledLabel& one) {
    return std::tuple(!is_listable(one), -one.rows_, identity(one));
  };
  std::sort(labels, labels + distinct_,
            [&](const auto& a, const auto& b) { return rank(a) < rank(b); });
  listable_ = static_cast<int>(std::count_if(labels, labels + distinct_, is_listable));
}

int LabelFit::listed(int bits, int most) const {
  const int wanted = std::min({listable_, most, kMostListed});
  const auto capacity = static_cast<int64_t>(LabelCells::capacity(Axis(bits)));
  if (wanted == distinct_ && wanted <= capacity) return wanted;
  // The other labels need their share of the cells, or each would be found among all the rest.
  int64_t other_rows = rows_;
  int count = 0;
  while (count < wanted && 2 * (capacity - count) * rows_ > other_rows * capacity) {
    other_rows -= labels_[count++].rows_;
  }
  // A list that leaves out two rows in three would show many values, such as addresses, and gain
  // little.
  if (3 * other_rows > 2 * int64_t{rows_}) {
    while (count > 0 && labels_[count - 1].rows_ < kProminentShare * rows_) --count;
  }
  return count;
}

double LabelFit::mixed_share(int bits, int most) const {
  if (rows_ < kEnoughRows) return 1;
  const int count = listed(bits, most);
  // The cells of the other labels depend only on how many are listed.
  const LabelCells cells(Axis(bits), nullptr, nullptr, count);
  const int checked = std::min(distinct_ - count, kMostChecked);
  std::array<std::pair<uint32_t, int>, kMostChecked> cells_and_rows{};
  for (int i = 0; i < checked; ++i) {
    const SampledLabel& one = labels_[count + i];
    uint64_t oid = 0;
    std::memcpy(&oid, one.bytes_.data(), sizeof oid);
    cells_and_rows[i] = {one.form_ == SampledLabel::Form::kOid
                             ? cells.cell_of_oid(static_cast<uint32_t>(oid))
                             : cells.unlisted_cell(one.bytes()),
                         one.rows_};
  }
  std::sort(cells_and_rows.begin(), cells_and_rows.begin() + checked);

  int mixed = rows_;
  for (int i = 0; i < count; ++i) mixed -= labels_[i].rows_;
  for (int i = 0; i < checked; ++i) {
    const auto [cell, rows] = cells_and_rows[i];
    const bool is_shared = (i > 0 && cells_and_rows[i - 1].first == cell) ||
                           (i + 1 < checked && cells_and_rows[i + 1].first == cell);
    // Labels that were seen once are about as many as those that were missed.
    if (!is_shared && rows > 1) mixed -= rows;
  }
  return static_cast<double>(mixed) / rows_;
}

}  // namespace zrefine
