#include "zindex/index_sample.h"

#include "zindex/manager.h"

extern "C" {
#include "access/relation.h"
#include "access/xlog.h"
#include "catalog/index.h"
#include "catalog/pg_inherits.h"
#include "miscadmin.h"
#include "storage/bufmgr.h"
#include "storage/lmgr.h"
#include "utils/rel.h"
#include "utils/ruleutils.h"
}

namespace zrefine {
namespace {

constexpr int kKeys = 128;
/// Multiples of this are spread evenly over their fractions.
constexpr double kGoldenRatio = 0.6180339887498949;

Relation open_at_once(Oid relation) {
  if (!OidIsValid(relation) || !ConditionalLockRelationOid(relation, AccessShareLock))
    return nullptr;
  Relation opened = try_relation_open(relation, NoLock);
  if (opened == nullptr) UnlockRelationOid(relation, AccessShareLock);
  return opened;
}

// Not every release of TimescaleDB records which index of a chunk is the copy of which.
List* copies_on_chunks(Oid index, Oid hypertable) {
  const char* columns = pg_get_indexdef_columns(index, false);
  const List* chunks = find_inheritance_children(hypertable, NoLock);
  List* copies = NIL;
  for (int i = 0; i < list_length(chunks); ++i) {
    Relation chunk = open_at_once(list_nth_oid(chunks, i));
    if (chunk == nullptr) continue;
    const List* indexes = RelationGetIndexList(chunk);
    for (int j = 0; j < list_length(indexes); ++j) {
      const Oid other = list_nth_oid(indexes, j);
      if (stored_key(other) && std::strcmp(pg_get_indexdef_columns(other, false), columns) == 0) {
        copies = lappend_oid(copies, other);
      }
    }
    relation_close(chunk, AccessShareLock);
  }
  return copies;
}

/// Absent if it cannot be read, as an unlogged one cannot on a standby.
std::optional<double> pages_of(Oid index) {
  const BriefLock lock(index);
  if (!lock.is_held()) return std::nullopt;
  std::optional<double> pages;
  if (!RELKIND_HAS_STORAGE(lock.index()->rd_rel->relkind)) {
    pages = 0;
  } else if (RelationIsPermanent(lock.index()) || !RecoveryInProgress()) {
    pages = std::max(RelationGetNumberOfBlocks(lock.index()), 2U) - 2;
  }
  lock.release();
  return pages;
}

}  // namespace

BriefLock::BriefLock(Oid index) : table_(open_at_once(IndexGetRelation(index, true))) {
  if (table_ == nullptr) return;
  index_ = open_at_once(index);
  if (index_ == nullptr) relation_close(table_, AccessShareLock);
}

void BriefLock::release() const {
  Assert(is_held());
  relation_close(index_, AccessShareLock);
  relation_close(table_, AccessShareLock);
}

IndexSample sample_index(Oid index, int column, EvenIn even_in) {
  const Oid table = IndexGetRelation(index, false);
  const List* members = manager_of(table) == Manager::kTimescale
                            ? lcons_oid(index, copies_on_chunks(index, table))
                            : find_all_inheritors(index, NoLock, nullptr);
  IndexSample sample{{}, 0, true, table, false};
  auto* sizes = allocate<double>(list_length(members));
  double largest = 0;
  for (int i = 0; i < list_length(members); ++i) {
    CHECK_FOR_INTERRUPTS();
    const Oid member = list_nth_oid(members, i);
    const auto pages = pages_of(member);
    sample.is_whole &= pages.has_value();
    sample.has_replacement |= stored_key(replacement_of(member)).has_value();
    sample.pages += sizes[i] = pages.value_or(0);
    if (sizes[i] <= largest) continue;
    largest = sizes[i];
    sample.largest_table = IndexGetRelation(member, true);
  }

  double passed = 0;
  int dealt = 0;
  for (int i = 0; i < list_length(members) && sample.pages > 0; ++i) {
    passed += sizes[i];
    const int count = static_cast<int>(std::lround(kKeys * passed / sample.pages)) - dealt;
    if (count == 0) continue;
    const double phase = std::fmod(0.5 + dealt * kGoldenRatio, 1);
    dealt += count;
    const BriefLock lock(list_nth_oid(members, i));
    sample.is_whole &= lock.is_held();
    if (!lock.is_held()) continue;
    sample_keys(lock.index(), column, count, phase, even_in, sample.keys);
    lock.release();
  }
  return sample;
}

}  // namespace zrefine
