#include "zindex/early_rewrite.h"

#include "pg/nodes.h"
#include "zindex/manager.h"
#include "zindex/statement.h"

extern "C" {
#include "catalog/namespace.h"
#include "parser/analyze.h"
#include "tcop/utility.h"
}

namespace zrefine {
namespace {

post_parse_analyze_hook_type earlier_parse_hook = nullptr;
/// Null until our own is installed.
ProcessUtility_hook_type earlier_utility_hook = nullptr;

bool indexes_hypertable(Node* tree) {
  const IndexStmt* statement = NODE_AS(IndexStmt, tree);
  return statement != nullptr && statement->relation != nullptr &&
         manager_of(RangeVarGetRelid(statement->relation, NoLock, true)) == Manager::kTimescale;
}

void run_utility(PlannedStmt* plan, const char* sql, bool is_read_only,
                 ProcessUtilityContext context, ParamListInfo parameters,
                 QueryEnvironment* environment, DestReceiver* receiver,
                 QueryCompletion* completion) {
  const bool is_ours =
      context != PROCESS_UTILITY_SUBCOMMAND && indexes_hypertable(plan->utilityStmt);
  if (const Oid zkey = is_ours ? installed_zkey() : InvalidOid; OidIsValid(zkey)) {
    plan = copy_node(plan);
    rewrite_statement(castNode(IndexStmt, plan->utilityStmt), zkey);
  }
  earlier_utility_hook(plan, sql, is_read_only, context, parameters, environment, receiver,
                       completion);
}

// TimescaleDB loads at a connection's first statement, and would then get in front of us.
template <typename... Args>
void after_parse(ParseState* state, Query* query, Args... rest) {
  if (earlier_parse_hook != nullptr) earlier_parse_hook(state, query, rest...);
  if (earlier_utility_hook != nullptr || !indexes_hypertable(query->utilityStmt)) return;
  earlier_utility_hook =
      ProcessUtility_hook != nullptr ? ProcessUtility_hook : standard_ProcessUtility;
  ProcessUtility_hook = run_utility;
}

}  // namespace

void install_early_rewrite() {
  earlier_parse_hook = post_parse_analyze_hook;
  post_parse_analyze_hook = after_parse;
}

}  // namespace zrefine
