// TimescaleDB runs CREATE INDEX on a hypertable itself, so no event trigger fires. For those tables
// alone, a hook in front of its own does the trigger's work, if this library is loaded by then.
#pragma once

namespace zrefine {

void install_early_rewrite();

}  // namespace zrefine
