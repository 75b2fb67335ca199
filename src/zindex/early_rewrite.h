// TimescaleDB runs CREATE INDEX on a hypertable itself, so no event trigger fires. Citus has named
// the index and written the shards' statements before one does. For their tables alone, a hook in
// front of theirs does the trigger's work.
#pragma once

namespace zrefine {

void install_early_rewrite();

}  // namespace zrefine
