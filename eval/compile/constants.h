#pragma once

#include "core/system/system.h"

// Constant propagation. Plant models switch whole hazards off with house events, and the gates under such a
// flag would tie modules together and mislead the choice of a variable order.

namespace failtime::eval {

/// Which components count as constants.
enum class Constants : std::uint8_t {
  None,
  Flags,        ///< House events, and components that cannot fail.
  Certainties,  ///< Also those of probability 1, which are events of a cut set but make no difference to a
                ///< probability.
};

/// The same nodes, with the constants taken out of the static gates. What is then idle is left for `prune`.
[[nodiscard]] System fold_constants(System system, Constants constants);

}  // namespace failtime::eval
