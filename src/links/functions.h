// The built-in functions that are links.
#pragma once

#include "links/link.h"

namespace zrefine {

/// The link for a call of `function` in which argument `position`, from 0, is the one that varies.
/// The other arguments, in their order, are the link's operands. `op` is the operator that the call
/// was written with, or InvalidOid.
std::optional<Link::Kind> link_of(Oid function, Oid op, int position);

/// The same where the argument is point(x, y), and each coordinate gets a link.
std::optional<Link::Kind> link_of_point(Oid function);

}  // namespace zrefine
