// The key of an existing index, as the catalog has it.
//
// keyspec/ reads a key as the planner simplifies it, which runs functions of the table's owner and
// loses how the key was written. This runs nothing, and takes no lock.
#pragma once

#include "keyspec/key_spec.h"

namespace zrefine {

struct StoredKey {
  KeyKind kind;
  /// Among the index's columns, from 0.
  int column;
  /// The extension's.
  Oid schema;
  /// The expressions that it is made of, without their scales. NIL if it does not list them.
  List* columns;
  /// Null unless the key is in format 2, and its spec a literal.
  const char* spec;
  /// Of a partial index.
  Node* predicate;
  bool is_valid;
  bool is_unique;
};

/// The first column that is a call of zkey, zorder or zencode. Absent if the index is gone.
std::optional<StoredKey> stored_key(Oid index);

/// Those of INCLUDE too. Each is an expression, or the Integer of a table's column.
List* stored_columns(Oid index);

/// kOpaque unless `expr` is such a call.
KeyKind kind_of_call(Node* expr);

/// The name under which a refit builds the index's replacement.
const char* replacement_name(const char* index);
bool is_replacement_name(std::string_view name);

/// The relation beside `index` that has that name, if any.
Oid replacement_of(Oid index);

/// The partitioned index or the hypertable that decides what this index is, if any.
Oid governor_of(Oid index);

}  // namespace zrefine
