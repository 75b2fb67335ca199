// ZScan as a node of the server's executor.
#pragma once

#include "pg/server.h"

extern "C" {
#include "nodes/extensible.h"
}

namespace zrefine {

/// For a CustomScan filled in by store_plan. Parallel workers find them by name, so they must be
/// registered when the library is loaded.
extern const CustomScanMethods kScanMethods;

}  // namespace zrefine
