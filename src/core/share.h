// The name that histogram.h had in 0.1.0, for programs written then.
#pragma once

#include "core/histogram.h"
