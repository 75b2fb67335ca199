#include "keyspec/functions.h"

extern "C" {
#include "access/transam.h"
#include "miscadmin.h"
#include "nodes/pathnodes.h"
#include "utils/inval.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"
}

namespace zrefine {
namespace {

struct KnownFunction {
  Oid oid;
  PGFunction address;
};

// A function's slot is its OID modulo the size. Ours are made in a row, so they do not collide.
std::array<KnownFunction, 128> known_functions{};
uint64 invalidations = 0;

void forget_functions(Datum /*argument*/, int /*cache*/, uint32 /*hash*/) {
  known_functions = {};
  ++invalidations;
}

PGFunction look_up(Oid function) {
  static bool listening = false;
  if (!listening) CacheRegisterSyscacheCallback(PROCOID, forget_functions, 0);
  listening = true;

  // This also keeps us from loading some other library just to learn an address.
  if (!OidIsValid(get_func_support(function))) return nullptr;
  FmgrInfo info;
  fmgr_info(function, &info);
  return info.fn_addr;
}

}  // namespace

PGFunction entry_point(Node* expr) {
  const FuncExpr* call = NODE_AS(FuncExpr, expr);
  if (call == nullptr || call->funcid < FirstNormalObjectId) return nullptr;
  KnownFunction& slot = known_functions[call->funcid % known_functions.size()];
  if (slot.oid == call->funcid) return slot.address;

  const uint64 before = invalidations;
  const PGFunction address = look_up(call->funcid);
  if (invalidations == before) slot = {call->funcid, address};
  return address;
}

FuncExpr* as_call_of(Node* expr, PGFunction function) {
  return entry_point(expr) == function ? NODE_AS(FuncExpr, expr) : nullptr;
}

int count_withins(const List* clauses) {
  check_stack_depth();
  int count = 0;
  for (auto* clause : Each<Node>(clauses)) {
    if (const RestrictInfo* info = NODE_AS(RestrictInfo, clause)) clause = as_node(info->clause);
    if (const BoolExpr* terms = NODE_AS(BoolExpr, clause)) count += count_withins(terms->args);
    if (as_call_of(clause, zwithin) != nullptr) ++count;
  }
  return count;
}

}  // namespace zrefine
