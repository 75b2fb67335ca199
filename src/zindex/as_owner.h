// Running code that a table's owner may have written, without lending it the caller's rights.
#pragma once

#include "pg/server.h"

extern "C" {
#include "miscadmin.h"
#include "utils/guc.h"
}

namespace zrefine {

/// Until the present level of settings ends.
inline void set_for_this_level(const char* name, const char* value) {
  set_config_option(name, value, PGC_USERSET, PGC_S_SESSION, GUC_ACTION_SAVE, true, 0, false);
}

/// Calls `work` as the server builds an index: as the owner, restricted, and with no lasting effect
/// on settings. An error puts the user and the settings back by itself.
template <typename Work>
void as_owner(Oid owner, Work work) {
  Oid caller = InvalidOid;
  int restrictions = 0;
  GetUserIdAndSecContext(&caller, &restrictions);
  SetUserIdAndSecContext(owner, restrictions | SECURITY_RESTRICTED_OPERATION);
  const int settings = NewGUCNestLevel();
  work();
  AtEOXact_GUC(false, settings);
  SetUserIdAndSecContext(caller, restrictions);
}

}  // namespace zrefine
