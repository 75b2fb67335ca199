#include "executor/prefixes.h"

#include "pg/arrays.h"

extern "C" {
#include "miscadmin.h"
#include "utils/rel.h"
}

namespace zrefine {
namespace {

struct Order {
  FmgrInfo function;
  Oid collation;
};

int compare(const void* a, const void* b, void* argument) {
  CHECK_FOR_INTERRUPTS();
  auto* order = static_cast<Order*>(argument);
  return DatumGetInt32(FunctionCall2Coll(&order->function, order->collation,
                                         *static_cast<const Datum*>(a),
                                         *static_cast<const Datum*>(b)));
}

}  // namespace

Prefixes::Prefixes(const Vector<PrefixValue>& plan, Relation index)
    : plan_(plan), index_(index), columns_(allocate<Column>(plan.size())) {}

bool Prefixes::start(const Operands& operands) {
  for (int i = 0; i < plan_.size(); ++i) {
    const auto value = operands.evaluate_flat(plan_[i].operand);
    if (!value) return false;
    columns_[i] = {&columns_[i].single, 1, 0, *value};
    if (OidIsValid(plan_[i].list_order_function)) read_list(i, *value);
    if (columns_[i].count == 0) return false;
  }
  return true;
}

bool Prefixes::next() {
  for (int i = plan_.size() - 1; i >= 0; --i) {
    if (++columns_[i].position < columns_[i].count) return true;
    columns_[i].position = 0;
  }
  return false;
}

void Prefixes::rewind() {
  for (int i = 0; i < plan_.size(); ++i) columns_[i].position = 0;
}

void Prefixes::read_list(int column, Datum array) {
  const auto [values, nulls, count] = elements_of(DatumGetArrayTypeP(array));
  int kept = 0;
  for (int i = 0; i < count; ++i) {
    if (!nulls[i]) values[kept++] = values[i];
  }

  Order order{{}, index_->rd_indcollation[column]};
  fmgr_info(plan_[column].list_order_function, &order.function);
  qsort_arg(values, kept, sizeof(Datum), compare, &order);
  Datum* end = std::unique(values, values + kept,
                           [&](Datum a, Datum b) { return compare(&a, &b, &order) == 0; });
  if ((index_->rd_indoption[column] & INDOPTION_DESC) != 0) std::reverse(values, end);
  columns_[column] = {values, static_cast<int>(end - values), 0, 0};
}

}  // namespace zrefine
