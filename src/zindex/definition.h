// An existing index as SQL, so that another can be made that differs only in its key.
//
// The caller has locked the index and its table. No text here depends on the caller's search_path,
// or on how dates and numbers are shown.
#pragma once

#include "zindex/stored_key.h"

namespace zrefine {

/// The search_path under which these texts are written, and under which no overload captures them.
inline constexpr const char* kDefinitionPath = "pg_catalog, pg_temp";

/// With its schema, and quoted. `name` stands in for the relation's own, if given.
const char* sql_name(Oid relation, const char* name = nullptr);

/// An expression on the index's table, or a list of them with commas between.
const char* sql_of(Oid index, Node* expr);

/// " WHERE ...", or nothing.
const char* where_clause(Oid index, const StoredKey& key);

enum class Build : uint8 { kBlocking, kConcurrent, kChunkByChunk };

/// CREATE INDEX for the replacement of `index`, whose key is in format 2 and has this spec.
const char* replacement_statement(Oid index, const char* spec, Build build);

/// What CREATE INDEX cannot say: the statements that give an index of the same name this one's
/// comment, statistics targets and mark for CLUSTER.
List* finishing_statements(Oid index);

}  // namespace zrefine
