#include "planner/estimate/outer_rows.h"

#include "pg/planning_memo.h"
#include "pg/vector.h"
#include "pg/versions.h"
#include "planner/clauses/comparison.h"
#include "planner/estimate/privacy.h"
#include "types/types.h"

extern "C" {
#include "access/genam.h"
#include "access/table.h"
#include "access/tableam.h"
#include "access/xact.h"
#include "catalog/index.h"
#include "catalog/pg_am.h"
#include "executor/executor.h"
#include "miscadmin.h"
#include "optimizer/clauses.h"
#include "optimizer/optimizer.h"
#include "optimizer/paths.h"
#include "utils/lsyscache.h"
}

namespace zrefine {
namespace {

constexpr int kRows = std::tuple_size_v<Examples>;
// The search gives up after this many rows of the table's pages, or of an index.
constexpr int kMaxHeapRows = 1000;
constexpr int kMaxIndexRows = 100;
constexpr BlockNumber kMaxPages = 16;

/// Some rows of one table, as the measures of the columns that the query uses.
struct Sample {
  using Row = std::optional<double>*;

  const RelOptInfo* rel;
  /// Each is indexed by column number.
  Vector<Row> rows;
};

bool is_column(const RelOptInfo* rel, Node* expr) {
  if (const RelabelType* cast = NODE_AS(RelabelType, expr)) expr = as_node(cast->arg);
  const Var* column = NODE_AS(Var, expr);
  return column != nullptr && static_cast<Index>(column->varno) == rel->relid &&
         column->varattno > 0;
}

using ValueTest = bool (*)(Node*);

bool compares_column(const RelOptInfo* rel, const List* sides, Oid collation, ValueTest is_value) {
  bool has_column = false;
  for (auto* side : Each<Node>(sides)) {
    if (!is_column(rel, side) && !is_value(side)) return false;
    // Columns of two collations cannot be compared.
    if (!OidIsValid(collation) && type_is_collatable(exprType(side))) return false;
    has_column |= is_column(rel, side);
  }
  return has_column;
}

/// Whether `condition` only tests the table's columns, or compares them with values.
bool is_plain(const RelOptInfo* rel, Node* condition, ValueTest is_value) {
  check_stack_depth();
  if (const BoolExpr* joined = NODE_AS(BoolExpr, condition)) {
    for (auto* part : Each<Node>(joined->args)) {
      if (!is_plain(rel, part, is_value)) return false;
    }
    return true;
  }
  if (const OpExpr* op = NODE_AS(OpExpr, condition)) {
    return compares_column(rel, op->args, op->inputcollid, is_value);
  }
  if (const ScalarArrayOpExpr* list = NODE_AS(ScalarArrayOpExpr, condition)) {
    return compares_column(rel, list->args, list->inputcollid, is_value);
  }
  if (const NullTest* test = NODE_AS(NullTest, condition)) {
    return is_column(rel, as_node(test->arg));
  }
  const BooleanTest* test = NODE_AS(BooleanTest, condition);
  return is_column(rel, test != nullptr ? as_node(test->arg) : condition);
}

/// With their present values. Absent unless all are plain and leakproof, and so cannot fail. The
/// server has worked out the values of a plain condition for its own estimate, but not those of
/// others, such as an arm of a CASE that no row takes.
std::optional<List*> harmless_conditions(PlannerInfo* root, const RelOptInfo* rel) {
  const ValueTest has_no_column = [](Node* value) { return !contain_var_clause(value); };
  const ValueTest is_constant = [](Node* value) { return IsA(value, Const); };
  List* conditions = NIL;
  for (auto* clause : Each<RestrictInfo>(rel->baserestrictinfo)) {
    if (clause->pseudoconstant || !is_plain(rel, as_node(clause->clause), has_no_column)) {
      return std::nullopt;
    }
    Node* condition = estimate_expression_value(root, as_node(clause->clause));
    if (!is_plain(rel, condition, is_constant) || contain_mutable_functions(condition) ||
        contain_leaked_vars(condition)) {
      return std::nullopt;
    }
    conditions = lappend(conditions, condition);
  }
  return conditions;
}

class Sampler {
 public:
  Sampler(PlannerInfo* root, Sample& sample, Relation table, List* conditions)
      : root_(root),
        sample_(sample),
        table_(table),
        conditions_(conditions),
        slot_(table_slot_create(table, nullptr)),
        context_(CreateStandaloneExprContext()),
        qual_(ExecInitQual(conditions, nullptr)) {
    context_->ecxt_scantuple = slot_;
  }

  void run() {
    for (auto* index : Each<IndexOptInfo>(sample_.rel->indexlist)) {
      if (sample_.rows.empty()) read_by(index);
    }
    if (sample_.rows.empty()) read_pages();
    FreeExprContext(context_, true);
    ExecDropSingleTupleTableSlot(slot_);
  }

 private:
  Vector<ScanKeyData> keys_for(IndexOptInfo* index) const;
  void read_by(IndexOptInfo* index);
  void read_pages();
  void consider_row();

  PlannerInfo* root_;
  Sample& sample_;
  Relation table_;
  List* conditions_;
  TupleTableSlot* slot_;
  ExprContext* context_;
  ExprState* qual_;
};

/// The conditions on a B-tree's first column.
Vector<ScanKeyData> Sampler::keys_for(IndexOptInfo* index) const {
  Vector<ScanKeyData> keys;
  if (index->relam != BTREE_AM_OID || index->hypothetical || index->indpred != NIL ||
      ReindexIsProcessingIndex(index->indexoid)) {
    return keys;
  }
  for (auto* condition : Each<Node>(conditions_)) {
    const auto compared = as_comparison(root_, sample_.rel, condition);
    const Const* value = compared && !compared->any ? NODE_AS(Const, compared->value) : nullptr;
    if (value == nullptr || value->constisnull ||
        compared->collation != index->indexcollations[0] ||
        !match_index_to_operand(compared->column, 0, index)) {
      continue;
    }
    const auto ordering = ordering_in(index->opfamily[0], compared->op);
    if (!ordering) continue;
    ScanKeyData key;
    ScanKeyEntryInitialize(&key, 0, 1, ordering->strategy, ordering->value_type,
                           compared->collation, get_opcode(compared->op), value->constvalue);
    keys.push_back(key);
  }
  return keys;
}

void Sampler::read_by(IndexOptInfo* info) {
  const Vector<ScanKeyData> keys = keys_for(info);
  if (keys.empty()) return;
  Relation index = index_open(info->indexoid, NoLock);
  IndexScanDesc scan = begin_index_scan(table_, index, GetActiveSnapshot(), keys.size());
  index_rescan(scan, keys.begin(), keys.size(), nullptr, 0);
  // Dead rows count too, or a long run of them would be walked.
  for (int seen = 0; seen < kMaxIndexRows && sample_.rows.size() < kRows; ++seen) {
    if (index_getnext_tid(scan, ForwardScanDirection) == nullptr) break;
    if (index_fetch_heap(scan, slot_)) consider_row();
  }
  index_endscan(scan);
  index_close(index, NoLock);
}

/// A third of the rows at most from each page, and those pages far apart.
void Sampler::read_pages() {
  const RelOptInfo* rel = sample_.rel;
  if (rel->rows > 0 && rel->rows * kMaxHeapRows < rel->tuples) return;
  const BlockNumber size = RelationGetNumberOfBlocks(table_);
  const BlockNumber pages = std::min(size, kMaxPages);
  const int per_page = pages < 3 ? kRows : kRows / 3;
  int seen = 0;
  for (BlockNumber i = 0; i < kMaxPages && seen < kMaxHeapRows && sample_.rows.size() < kRows;
       ++i) {
    const BlockNumber place = i * 7 % kMaxPages;
    if (place >= pages) continue;
    ItemPointerData first;
    ItemPointerData last;
    ItemPointerSet(&first, uint64{place} * size / pages, FirstOffsetNumber);
    ItemPointerSet(&last, ItemPointerGetBlockNumber(&first), MaxOffsetNumber);
    TableScanDesc scan = table_beginscan_tidrange(table_, GetActiveSnapshot(), &first, &last);
    const int enough = std::min(sample_.rows.size() + per_page, kRows);
    for (; sample_.rows.size() < enough &&
           table_scan_getnextslot_tidrange(scan, ForwardScanDirection, slot_);
         ++seen) {
      consider_row();
    }
    table_endscan(scan);
  }
}

void Sampler::consider_row() {
  if (!ExecQualAndReset(qual_, context_)) return;
  auto* row = allocate<std::optional<double>>(sample_.rel->max_attr + 1);
  std::uninitialized_fill_n(row, sample_.rel->max_attr + 1, std::nullopt);
  for (auto* output : Each<Node>(sample_.rel->reltarget->exprs)) {
    const Var* column = NODE_AS(Var, output);
    if (column == nullptr || column->varattno < 1) continue;
    bool is_null = false;
    const Datum value = slot_getattr(slot_, column->varattno, &is_null);
    if (!is_null) row[column->varattno] = measure_of(getBaseType(column->vartype), value);
  }
  sample_.rows.push_back(row);
}

Sample take_sample(PlannerInfo* root, const RelOptInfo* rel) {
  Sample sample{rel, {}};
  const RangeTblEntry* entry = root->simple_rte_array[rel->relid];
  if (entry->inh || may_hide_rows(root, rel) || !ActiveSnapshotSet() || IsolationIsSerializable()) {
    return sample;
  }
  const auto conditions = harmless_conditions(root, rel);
  if (!conditions) return sample;
  // The planner has locked it, and its indexes.
  Relation table = table_open(entry->relid, NoLock);
  if (table->rd_rel->relam == HEAP_TABLE_AM_OID && table->rd_tableam != nullptr) {
    Sampler(root, sample, table, *conditions).run();
  }
  table_close(table, NoLock);
  return sample;
}

Sample sample_of(PlannerInfo* root, const RelOptInfo* rel) {
  for (const Sample& sample : planning_memo<Vector<Sample>>(root)) {
    if (sample.rel == rel) return sample;
  }
  const Sample sample = take_sample(root, rel);
  planning_memo<Vector<Sample>>(root).push_back(sample);
  return sample;
}

}  // namespace

std::optional<Examples> examples_of(PlannerInfo* root, const RelOptInfo* rel, AttrNumber column) {
  Assert(rel->rtekind == RTE_RELATION && column > 0 && column <= rel->max_attr);
  const Sample sample = sample_of(root, rel);
  return examples_among(sample.rows.size(), [&](int row) { return sample.rows[row][column]; });
}

}  // namespace zrefine
