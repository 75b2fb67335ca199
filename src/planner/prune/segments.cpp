#include "planner/prune/segments.h"

#include "core/jump.h"
#include "keyspec/functions.h"

extern "C" {
#include "access/stratnum.h"
#include "catalog/pg_opfamily.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "nodes/makefuncs.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"
}

namespace zrefine {
namespace {

Expr* bigint(int64 value) {
  return &makeConst(INT8OID, -1, InvalidOid, sizeof(int64), Int64GetDatum(value), false, true)->xpr;
}

Expr* compare(const FuncExpr* within, int16 strategy, Expr* value) {
  return make_opclause(get_opfamily_member(INTEGER_BTREE_FAM_OID, INT8OID, INT8OID, strategy),
                       BOOLOID, false, nth<Expr>(within->args, 0), value, InvalidOid, InvalidOid);
}

/// Segment n ends at cuts[n], and the last one never.
int64 segment_start(const Vector<int64>& cuts, int segment) {
  return segment == 0 ? PG_INT64_MIN : cuts[segment - 1];
}

/// The key lies between `first` and the end of `segment`.
Expr* rest_of_segment(const FuncExpr* within, Expr* first, const Vector<int64>& cuts, int segment) {
  Expr* from = compare(within, BTGreaterEqualStrategyNumber, first);
  if (segment == cuts.size()) return from;
  Expr* until = compare(within, BTLessStrategyNumber, bigint(cuts[segment]));
  return make_andclause(lappend(lappend(NIL, from), until));
}

/// The zjump_in beside the function `within`, if it is ours and the user may call it.
Oid find_jump_in(PlannerInfo* root, Oid within) {
  const std::array<Oid, 3> types = {INT8OID, INT4ARRAYOID, INT4ARRAYOID};
  const Oid function =
      GetSysCacheOid3(PROCNAMEARGSNSP, Anum_pg_proc_oid, CStringGetDatum("zjump_in"),
                      PointerGetDatum(buildoidvector(types.data(), types.size())),
                      ObjectIdGetDatum(get_func_namespace(within)));
  if (!OidIsValid(function)) return InvalidOid;
  FmgrInfo info;
  fmgr_info(function, &info);
  if (info.fn_addr != zjump_in) return InvalidOid;

  root->glob->dependsOnRole = true;
  const Datum allowed = DirectFunctionCall2(has_function_privilege_id, ObjectIdGetDatum(function),
                                            CStringGetTextDatum("EXECUTE"));
  return DatumGetBool(allowed) ? function : InvalidOid;
}

}  // namespace

Expr* constant_segments(PlannerInfo* root, const FuncExpr* within, const Vector<int64>& cuts) {
  Assert(!cuts.empty() && std::is_sorted(cuts.begin(), cuts.end()));
  Node* lo = nth<Node>(within->args, 1);
  Node* hi = nth<Node>(within->args, 2);
  if (!IsA(lo, Const) || !IsA(hi, Const)) return nullptr;
  const auto [known, box] = guess_box(root, lo, hi);
  if (!known) return nullptr;

  // Each jump goes straight to the next segment that the box reaches.
  List* arms = NIL;
  for (auto key = box ? std::optional(box->first()) : std::nullopt; key;) {
    const int64 first = box->shape().to_sql(*key);
    const int segment = std::upper_bound(cuts.begin(), cuts.end(), first) - cuts.begin();
    arms = lappend(arms, rest_of_segment(within, bigint(first), cuts, segment));
    const auto next = segment < cuts.size() ? box->shape().from_sql(cuts[segment]) : std::nullopt;
    key = next ? jump_in(*box, *next) : std::nullopt;
  }
  return arms == NIL ? reinterpret_cast<Expr*>(makeBoolConst(false, false)) : make_orclause(arms);
}

Expr* computed_segments(PlannerInfo* root, const FuncExpr* within, const Vector<int64>& cuts) {
  Assert(!cuts.empty() && std::is_sorted(cuts.begin(), cuts.end()));
  const Oid function = find_jump_in(root, within->funcid);
  if (!OidIsValid(function)) return nullptr;
  List* arms = NIL;
  for (int segment = 0; segment <= cuts.size(); ++segment) {
    List* arguments = lcons(bigint(segment_start(cuts, segment)), list_copy_tail(within->args, 1));
    FuncExpr* first =
        makeFuncExpr(function, INT8OID, arguments, InvalidOid, InvalidOid, COERCE_EXPLICIT_CALL);
    arms = lappend(arms, rest_of_segment(within, &first->xpr, cuts, segment));
  }
  return make_orclause(arms);
}

}  // namespace zrefine
