#pragma once

#include "core/system/system.h"
#include "eval/simulation/session.h"

namespace failtime::eval::sim {

/// That of the samples, with room for long lives that they may have missed, as far as the gates and the tails
/// of the laws allow such. It is infinite unless the top is sure to fail.
[[nodiscard]] ExtendedDouble upper_limit_of_mttf(const System& system, const Lifespan& sampled,
                                                 Session& session);

/// With that limit, unless it is infinite, which no number of samples would change.
[[nodiscard]] double relative_error_of_mttf(const System& system, Lifespan sampled, Session& session);

}  // namespace failtime::eval::sim
