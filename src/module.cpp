// What happens when the server loads the library.
#include "pg.h"
#include "planner/hooks.h"
#include "scan/node.h"

extern "C" {
PG_MODULE_MAGIC;
}

extern "C" PGDLLEXPORT void _PG_init() {
  RegisterCustomScanMethods(&zrefine::kScanMethods);
  zrefine::install_planner_hooks();
}
