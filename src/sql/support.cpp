// Planner support functions. The planner calls one whenever it simplifies a call of ours, which
// loads the library in time for the hooks to see the first query of a connection.
#include "keyspec/functions.h"
#include "keyspec/row_key.h"
#include "planner/clauses/selectivity.h"

extern "C" {
#include "nodes/supportnodes.h"

PG_FUNCTION_INFO_V1(zkey_support);
PG_FUNCTION_INFO_V1(zrefine_support);
PG_FUNCTION_INFO_V1(zwithin_support);
}

using namespace zrefine;

/// CREATE INDEX simplifies its expressions too.
extern "C" Datum zkey_support(PG_FUNCTION_ARGS) {
  const auto* request = NODE_AS(SupportRequestSimplify, PG_GETARG_POINTER(0));
  if (request != nullptr && entry_point(as_node(request->fcall)) == zkey) {
    check_key_call(request->fcall);
  }
  PG_RETURN_POINTER(nullptr);
}

extern "C" Datum zrefine_support(PG_FUNCTION_ARGS) {
  auto* request = NODE_AS(SupportRequestRows, PG_GETARG_POINTER(0));
  if (request == nullptr || request->root == nullptr) PG_RETURN_POINTER(nullptr);
  FuncExpr* call = NODE_AS(FuncExpr, request->node);
  if (call == nullptr) PG_RETURN_POINTER(nullptr);

  const RefinementGuess guess = guess_refinement(request->root, call);
  if (!guess.widened.known) PG_RETURN_POINTER(nullptr);
  request->rows = static_cast<double>(guess.ranges);
  PG_RETURN_POINTER(request);
}

extern "C" Datum zwithin_support(PG_FUNCTION_ARGS) {
  auto* request = NODE_AS(SupportRequestSelectivity, PG_GETARG_POINTER(0));
  if (request == nullptr) PG_RETURN_POINTER(nullptr);
  const BoxGuess box =
      guess_box(request->root, nth<Node>(request->args, 1), nth<Node>(request->args, 2));
  request->selectivity =
      box_selectivity(request->root, nth<Node>(request->args, 0), request->varRelid, box);
  PG_RETURN_POINTER(request);
}
