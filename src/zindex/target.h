// The table and columns that zindex was asked for, looked up and checked.
#pragma once

#include <array>

#include "core/shape.h"
#include "types/types.h"

namespace zrefine {

struct TargetColumn {
  /// Quoted for SQL where it needs to be.
  const char* name;
  const ColumnType* type;
};

struct Target {
  Oid table;
  /// With its schema, and quoted for SQL.
  const char* name;
  bool is_partitioned;
  bool has_row_security;
  /// The heap pages of the table, or of all its partitions.
  double pages;
  int dims;
  std::array<TargetColumn, kMaxDims> columns;
};

/// Raises an error that names the cause unless these columns, a name[], can have a z-order index.
/// Leaves the table locked against changes to its definition.
Target find_target(Oid table, Datum columns, bool must_own);

}  // namespace zrefine
