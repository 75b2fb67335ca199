// The rulers of dimensions whose coordinates have no order.
#include "types/ruler.h"

extern "C" {
#include "access/genam.h"
#include "access/htup_details.h"
#include "access/table.h"
#include "catalog/pg_enum.h"
#include "catalog/pg_type.h"
#include "utils/builtins.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/snapmgr.h"
}

namespace zrefine {
namespace {

class CellRuler : public Ruler {
 public:
  CellRuler(const KeyType& type, const LabelCells& cells, Axis axis)
      : Ruler(axis.unbias(cells.null_cell())), type_(type), cells_(cells), axis_(axis) {}

 protected:
  void add_cell(uint32 cell, Stretches& found) const {
    found.push_back({axis_.unbias(cell), axis_.unbias(cell)});
  }

  KeyType type_;
  const LabelCells& cells_;
  Axis axis_;
};

class LabelRuler final : public CellRuler {
 public:
  using CellRuler::CellRuler;

  // The operator may ignore trailing blanks although the column keeps them, or the reverse.
  void add_where(int strategy, Datum value, Oid value_type, Stretches& found) const override {
    const ColumnType& other = *find_type(value_type);
    const bool column_is_padded = type_.type->is_padded;
    std::string_view label = other.label_of(value);
    if (column_is_padded || other.is_padded) label = without_trailing_blanks(label);
    const auto own = cells_.listed_cell(label);

    if (strategy == BTEqualStrategyNumber) {
      if (own) add_cell(*own, found);
      if (!own || (other.is_padded && !column_is_padded)) {
        add_cell(cells_.unlisted_cell(label), found);
      }
    } else if (own && (other.is_padded || !column_is_padded)) {
      const auto [lo, hi] = std::minmax<int64>({axis_.unbias(*own), *null_coordinate()});
      found.push_back({Interval{}.lo, lo - 1});
      found.push_back({lo + 1, hi - 1});
      found.push_back({hi + 1, Interval{}.hi});
    } else {
      add_values(found);
    }
  }

  Vector<LoneValue> lone_labels() const override {
    Vector<LoneValue> labels;
    // The key does not show a value's padding.
    if (type_.type->is_padded) return labels;
    const int width = get_typlen(type_.base);
    for (int number = 0; number < cells_.listed_count(); ++number) {
      const std::string_view label = cells_.listed(number);
      const int size = static_cast<int>(label.size());
      if (width > 0 && size > width) continue;
      void* value = width > 0 ? std::memcpy(palloc0(width), label.data(), size)
                              : cstring_to_text_with_len(label.data(), size);
      labels.push_back({axis_.unbias(cells_.cell(label)), PointerGetDatum(value)});
    }
    return labels;
  }
};

struct EnumLabel {
  Oid oid;
  float order;
  NameData name;
};

/// Every label that a row in the query's snapshot can have. ADD VALUE invalidates no plan, and a
/// cache may hear of it only after another transaction has used the label, so this reads the
/// catalog as it is now.
Vector<EnumLabel> labels_of(Oid type) {
  InvalidateCatalogSnapshot();
  ScanKeyData of_type;
  ScanKeyInit(&of_type, Anum_pg_enum_enumtypid, BTEqualStrategyNumber, F_OIDEQ,
              ObjectIdGetDatum(type));
  Relation catalog = table_open(EnumRelationId, AccessShareLock);
  SysScanDesc scan = systable_beginscan(catalog, EnumTypIdLabelIndexId, true, nullptr, 1, &of_type);
  Vector<EnumLabel> labels;
  while (HeapTuple row = systable_getnext(scan)) {
    const auto* label = reinterpret_cast<Form_pg_enum>(GETSTRUCT(row));
    labels.push_back({label->oid, label->enumsortorder, label->enumlabel});
  }
  systable_endscan(scan);
  table_close(catalog, AccessShareLock);
  return labels;
}

bool holds(float a, int strategy, float b) {
  if (strategy == kNotEqualStrategy) return a != b;
  if (a == b) return strategy != BTLessStrategyNumber && strategy != BTGreaterStrategyNumber;
  return a < b ? strategy < BTEqualStrategyNumber : strategy > BTEqualStrategyNumber;
}

class EnumRuler final : public CellRuler {
 public:
  using CellRuler::CellRuler;

  void add_where(int strategy, Datum value, Oid type, Stretches& found) const override {
    if (type == TEXTOID) return add_named(find_type(TEXTOID)->label_of(value), found);
    const Oid wanted = DatumGetObjectId(value);
    if (strategy == BTEqualStrategyNumber) return add_cell(cells_.cell_of_oid(wanted), found);
    Vector<EnumLabel> labels = labels_of(type_.base);
    const EnumLabel* bound = std::find_if(labels.begin(), labels.end(),
                                          [=](const EnumLabel& one) { return one.oid == wanted; });
    if (bound == labels.end()) return add_values(found);
    for (const EnumLabel& label : labels) {
      if (holds(label.order, strategy, bound->order)) {
        add_cell(cells_.cell_of_oid(label.oid), found);
      }
    }
    labels.release();
  }

  Vector<LoneValue> lone_labels() const override {
    Vector<LoneValue> labels;
    for (const EnumLabel& label : labels_of(type_.base)) {
      labels.push_back({axis_.unbias(cells_.cell_of_oid(label.oid)), ObjectIdGetDatum(label.oid)});
    }
    return labels;
  }

 private:
  /// For `column::text = name`, which is no error where there is no such label.
  void add_named(std::string_view name, Stretches& found) const {
    Vector<EnumLabel> labels = labels_of(type_.base);
    for (const EnumLabel& label : labels) {
      if (name == NameStr(label.name)) add_cell(cells_.cell_of_oid(label.oid), found);
    }
    labels.release();
  }
};

}  // namespace

const Ruler* label_ruler(const KeyType& type, const LabelCells& cells, Axis axis) {
  if (type.kind == KeyType::kEnum) return make<EnumRuler>(type, cells, axis);
  return make<LabelRuler>(type, cells, axis);
}

}  // namespace zrefine
