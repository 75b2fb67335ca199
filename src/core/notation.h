// Numbers as a spec writes them. No setting and no locale has a say.
#pragma once

#include <optional>
#include <string_view>

namespace zrefine {

/// A decimal such as -12.5 or 36e8, an instant such as 2001-03-05T10:30, or a duration such as
/// 10:30:15.25. The last two count microseconds, an instant from the start of 2000. Absent unless
/// all of `text` is one of them, and finite.
std::optional<double> read_knot(std::string_view text);

}  // namespace zrefine
