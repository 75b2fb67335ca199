// Where the extension joins the server's planner.
#pragma once

namespace zrefine {

/// Call once, when the library is loaded. Other modules see our paths, and have the last word.
void install_planner_hooks();

}  // namespace zrefine
