// CREATE INDEX as users write it, changed before the server runs it.
#pragma once

#include "pg/server.h"

extern "C" {
#include "nodes/parsenodes.h"
}

namespace zrefine {

/// Calls the column of each call of `zkey` "zorder", from which the server derives default names.
void name_keys(IndexStmt* statement, Oid zkey);

/// Turns USING zorder into a B-tree on a fitted call of `zkey`, and names keys. Leaves all else
/// alone.
void rewrite_statement(IndexStmt* statement, Oid zkey);

/// The zkey that belongs with the access method zorder. Invalid if the database has none.
Oid installed_zkey();

/// The access method zorder only holds the name. It has no operator class, so no index can use it.
Node* placeholder_access_method();

}  // namespace zrefine
