// The table and columns that an index was asked for, looked up and checked.
#pragma once

#include "core/shape.h"
#include "pg/vector.h"
#include "types/key_type.h"
#include "zindex/manager.h"

extern "C" {
#include "nodes/parsenodes.h"
#include "utils/relcache.h"
}

namespace zrefine {

/// The key to make. Until ALTER EXTENSION UPDATE, a database has only the first.
enum class Format : uint8 { kZorder, kZkey };

/// A column of the key: one of the table's, or an expression.
struct TargetColumn {
  /// Quoted where it needs to be.
  const char* sql;
  /// The same, as the server's grammar gives it.
  Node* source;
  KeyType type;
  int first_dim;

  int dims() const { return type.dims(); }
};

struct Target {
  Format format;
  Oid table;
  /// With its schema, and quoted for SQL.
  const char* name;
  Oid owner;
  Manager manager;
  /// Whether the sample takes in partitions, or children by inheritance.
  bool with_children;
  bool is_populated;
  /// On the table, on such a child, or on a table that it is part of.
  bool has_row_security;
  /// The heap pages of the table, and of those children. For shards, more than they can have.
  double pages;
  Vector<TargetColumn> columns;
  int dims;

  /// Set for CREATE INDEX, as against zindex. Only that has the rest.
  bool is_for_statement;
  /// A partial index's condition, as the grammar gives it.
  Node* predicate;
  /// That condition and the columns that are expressions, after analysis.
  List* expressions;
};

// These raise an error that names the cause unless the columns can have a z-order index.

void check_table(Relation table, bool must_own);

/// `columns` is a name[]. Leaves the table locked against changes to its definition.
Target find_target(Oid table, Datum columns, Format format, bool must_own);

/// The table must be locked.
Target target_of_statement(Oid table, const IndexStmt* statement);

}  // namespace zrefine
