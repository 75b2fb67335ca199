// WHERE CURRENT OF, for a cursor that is on an index-only row.
//
// The server takes the row's address from the scan's slot. An index entry has the address of the
// row's first version on its page. After a heap-only update and a VACUUM only a redirection is left
// there, which the server does not follow, so the statement would silently change nothing. Looking
// up every row would undo the index-only read, so we do it when such a statement starts.
#pragma once

namespace zrefine {

void install_current_of_hook();

}  // namespace zrefine
