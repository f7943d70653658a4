#pragma once

#include <failtime/results.h>

#include "api/context.h"
#include "report/diagram/sketch.h"

namespace failtime::api {

/// With numbers, if there is a time. Warns of those that cannot be had.
[[nodiscard]] report::diagram::Sketch sketch_of(io::ModelFile file, const std::optional<eval::Time>& time,
                                                const DrawOptions& options, const Job& job);

}  // namespace failtime::api
