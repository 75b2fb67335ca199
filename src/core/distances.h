// How far the points of a box may be from a target, on the plane and on the sphere.
#pragma once

#include "core/enclosure.h"

namespace zrefine {

/// The target is some shape within the finite box `target_x` by `target_y`.
Enclosure distances_on_plane(Enclosure x, Enclosure y, Enclosure target_x, Enclosure target_y);

/// In radians, where all else is in degrees. A longitude may be out of range, and wraps around. A
/// point whose latitude is out of range may be anywhere.
Enclosure distances_on_sphere(Enclosure longitude, Enclosure latitude, double target_longitude,
                              double target_latitude);

}  // namespace zrefine
