// Which functions everyone may call. A plan that relies on that holds for any role.
#pragma once

#include "pg/versions.h"

extern "C" {
#include "access/transam.h"
#include "utils/builtins.h"
}

namespace zrefine {

inline bool is_public(Oid function) {
  NameData everyone;
  namestrcpy(&everyone, "public");
  return DatumGetBool(DirectFunctionCall3(has_function_privilege_name_id, NameGetDatum(&everyone),
                                          ObjectIdGetDatum(function),
                                          CStringGetTextDatum("EXECUTE")));
}

/// A user's function may call others, and nothing shows which.
inline bool may_call_private_function(Node* expr, void* /*unused*/ = nullptr) {
  const auto may_be_private = [](Oid function, void* /*unused*/) {
    return function >= FirstNormalObjectId || !is_public(function);
  };
  return expr != nullptr && (check_functions_in_node(expr, may_be_private, nullptr) ||
                             any_child(expr, may_call_private_function));
}

}  // namespace zrefine
