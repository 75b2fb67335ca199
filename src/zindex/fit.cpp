#include "zindex/fit.h"

#include "core/spec_fit.h"
#include "zindex/point_fit.h"
#include "zindex/sample.h"

extern "C" {
#include "access/htup_details.h"
#include "access/xact.h"
#include "catalog/pg_type.h"
#include "utils/guc.h"
#include "utils/lsyscache.h"
#include "utils/timestamp.h"
}

namespace zrefine {
namespace {

/// With fewer, every scale has typical knots.
constexpr int kEnoughRows = 32;

bool list_labels = true;

NumberKind::Meaning meaning_of(Line line) {
  switch (line) {
    case Line::kTruth:
      return NumberKind::kTruth;
    case Line::kInstant:
      return NumberKind::kInstant;
    case Line::kTimeOfDay:
      return NumberKind::kTimeOfDay;
    case Line::kDuration:
      return NumberKind::kDuration;
    case Line::kAddress:
      return NumberKind::kAddress;
    default:
      return NumberKind::kQuantity;
  }
}

NumberKind kind_of(const ColumnType& type) {
  NumberKind kind;
  kind.meaning = meaning_of(type.family->line);
  // No key tells microseconds apart.
  const bool has_steps = kind.notation() == Notation::kDecimal || type.step > 1;
  kind.step = (type.integer_of != nullptr || kind.meaning == NumberKind::kAddress) && has_steps
                  ? type.step
                  : 0;
  const TimestampTz now = GetCurrentTransactionStartTimestamp();
  kind.today = static_cast<double>(now - now % USECS_PER_DAY);
  return kind;
}

DimensionFit fit_dimension(const Target& target, const TargetColumn& column, int part,
                           const DimensionSample& sample) {
  if (sample.labels == nullptr) {
    return {make<NumberFit>(kind_of(*column.type.type), sample.numbers, sample.count), nullptr,
            part > 0};
  }
  char category = 0;
  bool is_preferred = false;
  get_type_category_preferred(column.type.base, &category, &is_preferred);
  return {nullptr,
          make<LabelFit>(sample.labels, sample.count, list_labels && !target.has_row_security,
                         category == TYPCATEGORY_STRING),
          false};
}

// Before PostgreSQL 18 a row of pg_index must fit a page, and compression may gain nothing. The
// sizes allow for a restore on a later version, whose nodes have more fields.
size_t room_in_catalog(const Target& target) {
  constexpr size_t kRowAndCall = 1200;
  constexpr size_t kPerColumn = 200;
  const size_t rest = kRowAndCall + kPerColumn * target.columns.size() +
                      std::strlen(nodeToString(target.expressions)) * 5 / 4;
  return MaxHeapTupleSize - std::min<size_t>(rest, MaxHeapTupleSize);
}

}  // namespace

const char* fit_zkey(const Target& target) {
  const TableSample sample = sample_table(target);
  if (sample.rows == 0) {
    ereport(NOTICE,
            errmsg("\"%s\" has no rows to fit the index to, so it gets typical knots",
                   get_rel_name(target.table)),
            errhint("Its answers are right. The view zindex_health will say when to refit it."));
  }
  std::array<DimensionFit, kMaxDims> dims{};
  for (const TargetColumn& column : target.columns) {
    const bool is_point = column.type.kind == KeyType::kPoint;
    if (is_point) fit_point(target, column, sample, &dims[column.first_dim]);
    int values = 0;
    for (int part = 0; part < column.dims(); ++part) {
      const int dim = column.first_dim + part;
      if (!is_point) dims[dim] = fit_dimension(target, column, part, sample.dims[dim]);
      values += sample.dims[dim].count;
    }
    if (warn_of_other_shapes(column, sample)) continue;
    if (sample.rows > 0 && values == 0 && dims[column.first_dim].numbers != nullptr) {
      ereport(NOTICE, errmsg("the sample has no finite value of column %s", column.sql),
              errhint("Refit the index once the column has values."));
    }
  }
  const SpecText spec = fit_spec(dims.data(), target.dims, room_in_catalog(target));
  const char* text = pnstrdup(spec.view().data(), spec.view().size());
  return sample.rows < kEnoughRows ? psprintf("v2 guessed%s", text + std::strlen("v2")) : text;
}

void define_fit_settings() {
  DefineCustomBoolVariable("zrefine.list_labels",
                           "Lets a new z-order index list common labels in its definition.",
                           "Every user of the database can read that definition.", &list_labels,
                           true, PGC_USERSET, 0, nullptr, nullptr, nullptr);
}

}  // namespace zrefine
