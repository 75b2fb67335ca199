// What happens when the server loads the library.
#include "executor/current_of.h"
#include "executor/node.h"
#include "pg/server.h"
#include "planner/hooks.h"
#include "zindex/early_rewrite.h"
#include "zindex/fit.h"

extern "C" {
PG_MODULE_MAGIC;
}

extern "C" PGDLLEXPORT void _PG_init() {
  RegisterCustomScanMethods(&zrefine::kScanMethods);
  zrefine::install_current_of_hook();
  zrefine::define_fit_settings();
  zrefine::install_early_rewrite();
  zrefine::install_planner_hooks();
}
