#include "zindex/row_query.h"

#include "pg/nodes.h"
#include "pg/versions.h"
#include "zindex/as_owner.h"

extern "C" {
#include "access/xact.h"
#include "catalog/pg_type.h"
#include "executor/executor.h"
#include "nodes/extensible.h"
#include "nodes/makefuncs.h"
#include "optimizer/optimizer.h"
#include "parser/analyze.h"
#include "parser/parser.h"
#include "rewrite/rewriteHandler.h"
#include "tcop/tcopprot.h"
}

namespace zrefine {
namespace {

const char* outline_of(const Target& target, const Pass& pass) {
  const char* all = psprintf("SELECT FROM %s%s", target.with_children ? "" : "ONLY ", target.name);
  if (pass.pages >= target.pages) return all;
  // Without a seed, each shard picks its own.
  return psprintf("%s TABLESAMPLE pg_catalog.system (%g)%s", all, 100 * pass.pages / target.pages,
                  target.manager == Manager::kCitus ? "" : " REPEATABLE (0)");
}

// The columns go in as trees. As text, an expression might mean something else when read back.
Query* query_for(const Target& target, const Pass& pass, const char* outline) {
  auto* raw = nth<RawStmt>(raw_parser(outline, RAW_PARSE_DEFAULT), 0);
  auto* select = castNode(SelectStmt, raw->stmt);
  for (int i = 0; i < pass.count; ++i) {
    ResTarget* column = makeNode(ResTarget);
    column->val = copy_node(target.columns[pass.first + i].source);
    column->location = -1;
    select->targetList = lappend(select->targetList, column);
  }
  // Never both: the column might be computed first, on a row for which it fails.
  if (target.predicate != nullptr) {
    // As one clause, its terms run in the order written, as in the build. One may guard the next.
    BooleanTest* test = makeNode(BooleanTest);
    test->arg = reinterpret_cast<Expr*>(copy_node(target.predicate));
    test->booltesttype = IS_TRUE;
    test->location = -1;
    select->whereClause = as_node(test);
  } else if (pass.skip_nulls) {
    NullTest* test = makeNode(NullTest);
    test->arg = reinterpret_cast<Expr*>(copy_node(target.columns[pass.first].source));
    test->nulltesttype = IS_NOT_NULL;
    test->location = -1;
    select->whereClause = as_node(test);
  }
  return transformTopLevelStmt(make_parsestate(nullptr), raw);
}

/// Foreign rows, and those that TimescaleDB has compressed, are in no index. Their scans ignore
/// TABLESAMPLE, so they would also outweigh all others.
bool reads_elsewhere(Plan* plan) {
  const CustomScan* custom = NODE_AS(CustomScan, plan);
  const std::string_view name = custom != nullptr ? custom->methods->CustomName : "";
  return IsA(plan, ForeignScan) || name == "ColumnarScan" || name == "DecompressChunk";
}

Plan* without_rows(const Plan* scan) {
  Result* nothing = makeNode(Result);
  nothing->resconstantqual = as_node(list_make1(makeBoolConst(false, false)));
  for (const auto* column : Each<TargetEntry>(scan->targetlist)) {
    TargetEntry* copy = copy_node(column);
    copy->expr = reinterpret_cast<Expr*>(makeNullConst(exprType(as_node(column->expr)), -1, 0));
    nothing->plan.targetlist = lappend(nothing->plan.targetlist, copy);
  }
  return &nothing->plan;
}

Plan* even_out(Plan* plan);

void even_out_each(List* plans) {
  for (int i = 0; i < list_length(plans); ++i) {
    lfirst(list_nth_cell(plans, i)) = even_out(nth<Plan>(plans, i));
  }
}

/// Returns a plan that samples the table's children alike, or this one changed to do so.
Plan* even_out(Plan* plan) {
  if (plan == nullptr) return nullptr;
  if (reads_elsewhere(plan)) return without_rows(plan);
  if (auto* scan = NODE_AS(SampleScan, plan); scan != nullptr && scan->tablesample->repeatable) {
    // With one seed, each child would give the same few page numbers. Where rows lie in a column's
    // order, those pages hold the same few stretches of its values.
    scan->tablesample = copy_node(scan->tablesample);
    scan->tablesample->repeatable =
        reinterpret_cast<Expr*>(makeConst(FLOAT8OID, -1, InvalidOid, sizeof(float8),
                                          Float8GetDatum(scan->scan.scanrelid - 1), false, true));
  } else if (const auto* append = NODE_AS(Append, plan)) {
    even_out_each(append->appendplans);
  } else if (const auto* custom = NODE_AS(CustomScan, plan)) {
    even_out_each(custom->custom_plans);
  }
  plan->lefttree = even_out(plan->lefttree);
  return plan;
}

void run(const Target& target, Query* query, const char* outline, DestReceiver* receiver) {
  CommandCounterIncrement();
  PushCopiedSnapshot(GetTransactionSnapshot());
  UpdateActiveSnapshotCommandId();
  // No parallel plan is allowed, whose rows would come in an order that varies.
  PlannedStmt* plan = pg_plan_query(query, outline, 0, nullptr);
  if (target.format == Format::kZkey) plan->planTree = even_out(plan->planTree);
  QueryDesc* running = CreateQueryDesc(plan, outline, GetActiveSnapshot(), InvalidSnapshot,
                                       receiver, nullptr, nullptr, 0);
  ExecutorStart(running, 0);
  run_to_end(running);
  ExecutorFinish(running);
  ExecutorEnd(running);
  FreeQueryDesc(running);
  PopActiveSnapshot();
}

// CREATE INDEX checks this too, but the sample would have had its side effects by then.
void require_immutable(const Target& target) {
  for (const Expr* expression : Each<Expr>(target.expressions)) {
    if (!contain_mutable_functions(as_node(expression_planner(copy_node(expression))))) continue;
    ereport(ERROR, errcode(ERRCODE_INVALID_OBJECT_DEFINITION),
            errmsg("functions in an index's expressions and predicate must be marked IMMUTABLE"));
  }
}

// Citus connects to its workers as the current user, and an owner is often a role that cannot.
bool needs_no_owner(const Target& target) {
  for (const Node* expression : Each<Node>(target.expressions)) {
    if (!IsA(expression, Var)) return false;
  }
  return target.manager == Manager::kCitus && !target.has_row_security;
}

}  // namespace

void read_rows(const Target& target, const Pass& pass, DestReceiver* receiver) {
  Assert(pass.first + pass.count <= target.columns.size() && (!pass.skip_nulls || pass.count == 1));
  const char* outline = outline_of(target, pass);
  Query* query = query_for(target, pass, outline);
  if (!target.is_for_statement || needs_no_owner(target)) {
    run(target, nth<Query>(QueryRewrite(query), 0), outline, receiver);
    return;
  }
  as_owner(target.owner, [&] {
    set_search_path_as_for_index_build();
    require_immutable(target);
    // The rewriter would only add row security.
    run(target, query, outline, receiver);
  });
}

}  // namespace zrefine
