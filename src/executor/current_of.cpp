#include "executor/current_of.h"

#include "executor/node.h"
#include "pg/nodes.h"
#include "pg/versions.h"

extern "C" {
#include "access/tableam.h"
#include "catalog/pg_type.h"
#include "executor/executor.h"
#include "utils/builtins.h"
#include "utils/portal.h"
}

namespace zrefine {
namespace {

ExecutorStart_hook_type start_executor = nullptr;

/// The cursor's query. Null where there is none, which is left to the server to report.
const QueryDesc* find_cursor(const CurrentOfExpr* clause, ParamListInfo parameters) {
  const char* name = clause->cursor_name;
  if (name == nullptr) {
    // PL/pgSQL passes the name in a variable.
    const int number = clause->cursor_param;
    if (parameters == nullptr || number < 1 || number > parameters->numParams) return nullptr;
    ParamExternData space;
    const ParamExternData* parameter =
        parameters->paramFetch != nullptr
            ? parameters->paramFetch(parameters, number, false, &space)
            : &parameters->params[number - 1];
    if (parameter->ptype != REFCURSOROID || parameter->isnull) return nullptr;
    name = TextDatumGetCString(parameter->value);
  }
  Portal portal = GetPortalByName(name);
  return PortalIsValid(portal) ? portal->queryDesc : nullptr;
}

/// Gives the row of each ZScan the address of the version that it stands for.
bool follow_redirections(PlanState* node, void* /*context*/) {
  const CustomScan* plan = NODE_AS(CustomScan, node->plan);
  if (plan != nullptr && plan->methods == &kScanMethods) {
    const auto* scan = reinterpret_cast<ScanState*>(node);
    // This changes no address that is already right.
    if (!TupIsNull(scan->ss_ScanTupleSlot)) {
      table_index_fetch_tuple_check(scan->ss_currentRelation, &scan->ss_ScanTupleSlot->tts_tid,
                                    node->state->es_snapshot, nullptr);
    }
  }
  return any_child_state(node, follow_redirections);
}

bool prepare_cursors(PlanState* node, void* /*context*/) {
  if (const TidScan* plan = NODE_AS(TidScan, node->plan)) {
    for (auto* condition : Each<Node>(plan->tidquals)) {
      const CurrentOfExpr* clause = NODE_AS(CurrentOfExpr, condition);
      if (clause == nullptr) continue;
      const QueryDesc* cursor = find_cursor(clause, node->state->es_param_list_info);
      if (cursor != nullptr) follow_redirections(cursor->planstate, nullptr);
    }
  }
  return any_child_state(node, prepare_cursors);
}

void start_statement(QueryDesc* query, int flags) {
  start_executor(query, flags);
  if (query->plannedstmt->resultRelations != NIL && query->planstate != nullptr) {
    prepare_cursors(query->planstate, nullptr);
  }
}

}  // namespace

void install_current_of_hook() {
  start_executor = std::exchange(ExecutorStart_hook, start_statement);
  if (start_executor == nullptr) start_executor = standard_ExecutorStart;
}

}  // namespace zrefine
