#include "planner/clauses/selectivity.h"

#include "core/histogram.h"

extern "C" {
#include "access/htup_details.h"
#include "catalog/pg_statistic.h"
#include "catalog/pg_type.h"
#include "utils/lsyscache.h"
#include "utils/selfuncs.h"
}

namespace zrefine {
namespace {

// For a box or a table that we know nothing about. The server guesses 2.5e-5 for two BETWEENs.
constexpr Selectivity kDefaultSelectivity = 1e-4;

struct CommonKeys {
  Selectivity all = 0;
  Selectivity inside = 0;
};

CommonKeys weigh_common_keys(HeapTuple statistics, const Box& box) {
  CommonKeys common;
  AttStatsSlot slot;
  if (!get_attstatsslot(&slot, statistics, STATISTIC_KIND_MCV, InvalidOid,
                        ATTSTATSSLOT_VALUES | ATTSTATSSLOT_NUMBERS)) {
    return common;
  }
  for (int i = 0; i < slot.nvalues; ++i) {
    const auto key = box.shape().from_sql(DatumGetInt64(slot.values[i]));
    common.all += slot.numbers[i];
    if (key && box.contains(*key)) common.inside += slot.numbers[i];
  }
  free_attstatsslot(&slot);
  return common;
}

Selectivity share_of_other_keys(HeapTuple statistics, const Box& box) {
  AttStatsSlot slot;
  if (!get_attstatsslot(&slot, statistics, STATISTIC_KIND_HISTOGRAM, InvalidOid,
                        ATTSTATSSLOT_VALUES)) {
    return kDefaultSelectivity;
  }
  Key* quantiles = allocate<Key>(slot.nvalues);
  int count = 0;
  for (int i = 0; i < slot.nvalues; ++i) {
    const auto key = box.shape().from_sql(DatumGetInt64(slot.values[i]));
    if (key && (count == 0 || *key >= quantiles[count - 1])) quantiles[count++] = *key;
  }
  const Selectivity share =
      count < 2 ? 0 : share_in_box(box, quantiles, count) * count / slot.nvalues;
  pfree(quantiles);
  free_attstatsslot(&slot);
  return share;
}

}  // namespace

Selectivity box_selectivity(PlannerInfo* root, Node* key, int relid, const BoxGuess& box) {
  if (!box.known) return kDefaultSelectivity;
  if (!box.box) return 0;

  VariableStatData variable;
  examine_variable(root, key, relid, &variable);
  Selectivity selectivity = kDefaultSelectivity;
  // Without acl_ok, the estimate would tell of rows that the user may not see.
  if (HeapTupleIsValid(variable.statsTuple) && variable.acl_ok && variable.atttype == INT8OID) {
    const double nulls =
        reinterpret_cast<Form_pg_statistic>(GETSTRUCT(variable.statsTuple))->stanullfrac;
    const CommonKeys common = weigh_common_keys(variable.statsTuple, *box.box);
    selectivity = common.inside +
                  (1 - nulls - common.all) * share_of_other_keys(variable.statsTuple, *box.box);
  }
  ReleaseVariableStats(variable);
  return std::clamp(selectivity, 0.0, 1.0);
}

}  // namespace zrefine
