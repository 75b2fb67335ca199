#include "executor/node.h"

#include "executor/explain.h"
#include "executor/history.h"
#include "executor/scan.h"

extern "C" {
#include "access/genam.h"
#include "access/parallel.h"
#include "catalog/index.h"
#include "executor/executor.h"
#include "utils/rel.h"
}

namespace zrefine {
namespace {

struct NodeState {
  CustomScanState base{};
  ScanPlan plan;
  // These stay null under a plain EXPLAIN.
  Relation index = nullptr;
  Scan* scan = nullptr;
  History* history = nullptr;
  SharedScan* shared = nullptr;
};

NodeState& state_of(void* node) { return *static_cast<NodeState*>(node); }

/// The server gave us a virtual slot and compiled the expressions for one. Row locks, rechecks
/// after a concurrent update and system columns all need the table's own kind of slot.
void use_heap_slot(ScanState* node, EState* estate) {
  ExecInitScanTupleSlot(estate, node, RelationGetDescr(node->ss_currentRelation),
                        &TTSOpsBufferHeapTuple);
  node->ps.subPlan = NIL;
  ExecAssignScanProjectionInfo(node);
  node->ps.qual = ExecInitQual(node->ps.plan->qual, &node->ps);
}

void begin(CustomScanState* node, EState* estate, int flags) {
  NodeState& state = state_of(node);
  auto* plan = reinterpret_cast<CustomScan*>(node->ss.ps.plan);
  state.plan = load_plan(plan);
  use_heap_slot(&node->ss, estate);
  // Even if no row will need it: compiling checks the right to call the conditions' functions.
  ExprState* recheck = ExecInitQual(state.plan.conditions, &node->ss.ps);
  if ((flags & EXEC_FLAG_EXPLAIN_ONLY) != 0) return;
  if (ReindexIsProcessingIndex(state.plan.settings.index)) {
    ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
            errmsg("ZScan cannot read an index that is being rebuilt"));
  }
  state.index = index_open(state.plan.settings.index,
                           exec_rt_fetch(plan->scan.scanrelid, estate)->rellockmode);
  const bool scrolls = (flags & EXEC_FLAG_BACKWARD) != 0;
  state.scan = make<Scan>(state.plan, &node->ss, state.index, recheck, scrolls);
  if (scrolls) state.history = make<History>(&node->ss, *state.scan);
}

TupleTableSlot* next_row(ScanState* node) {
  const NodeState& state = state_of(node);
  const bool found = state.history != nullptr ? state.history->move() : state.scan->next();
  return found ? node->ss_ScanTupleSlot : ExecClearTuple(node->ss_ScanTupleSlot);
}

bool recheck_row(ScanState* node, TupleTableSlot* slot) {
  return state_of(node).scan->recheck(slot);
}

TupleTableSlot* execute(CustomScanState* node) {
  return ExecScan(&node->ss, next_row, recheck_row);
}

void rescan(CustomScanState* node) {
  const NodeState& state = state_of(node);
  ExecScanReScan(&node->ss);
  state.scan->reset();
  if (state.history != nullptr) state.history->reset();
}

void end(CustomScanState* node) {
  const NodeState& state = state_of(node);
  if (state.scan == nullptr) return;
  state.scan->reset();
  if (state.history != nullptr) state.history->end();
  index_close(state.index, NoLock);
}

Size estimate_shared(CustomScanState* /*node*/, ParallelContext* /*context*/) {
  return sizeof(SharedScan);
}

void attach_shared(CustomScanState* node, shm_toc* /*contents*/, void* memory) {
  NodeState& state = state_of(node);
  state.shared = static_cast<SharedScan*>(memory);
  state.scan->share(state.shared);
}

void create_shared(CustomScanState* node, ParallelContext* /*context*/, void* memory) {
  attach_shared(node, nullptr, new (memory) SharedScan());
}

void restart_shared(CustomScanState* /*node*/, ParallelContext* /*context*/, void* memory) {
  static_cast<SharedScan*>(memory)->restart();
}

/// The last call before shared memory goes. It also comes after each FETCH from a cursor, which is
/// never parallel, and whose scan must go on.
void shut_down(CustomScanState* node) {
  NodeState& state = state_of(node);
  SharedScan* shared = std::exchange(state.shared, nullptr);
  if (shared == nullptr) return;
  if (IsParallelWorker()) {
    shared->report(state.scan->counters());
  } else {
    state.scan->counters().add(shared->reported());
  }
  state.scan->reset();
  state.scan->share(nullptr);
}

void explain(CustomScanState* node, List* ancestors, ExplainState* output) {
  const NodeState& state = state_of(node);
  explain_scan(state.plan, node->ss.ps.plan,
               state.scan != nullptr ? &state.scan->counters() : nullptr, ancestors, output);
}

constexpr CustomExecMethods make_exec_methods() {
  CustomExecMethods methods{};
  methods.CustomName = "ZScan";
  methods.BeginCustomScan = begin;
  methods.ExecCustomScan = execute;
  methods.EndCustomScan = end;
  methods.ReScanCustomScan = rescan;
  methods.EstimateDSMCustomScan = estimate_shared;
  methods.InitializeDSMCustomScan = create_shared;
  methods.ReInitializeDSMCustomScan = restart_shared;
  methods.InitializeWorkerCustomScan = attach_shared;
  methods.ShutdownCustomScan = shut_down;
  methods.ExplainCustomScan = explain;
  return methods;
}

constexpr CustomExecMethods kExecMethods = make_exec_methods();

Node* create_state(CustomScan* /*plan*/) {
  auto* state = make<NodeState>();
  NodeSetTag(state, T_CustomScanState);
  state->base.methods = &kExecMethods;
  return as_node(state);
}

}  // namespace

const CustomScanMethods kScanMethods = {"ZScan", create_state};

}  // namespace zrefine
