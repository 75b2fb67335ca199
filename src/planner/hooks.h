// Where the extension joins the server's planner.
#pragma once

namespace zrefine {

/// Call once, when the library is loaded. Hooks that were installed earlier still run, first.
void install_planner_hooks();

}  // namespace zrefine
