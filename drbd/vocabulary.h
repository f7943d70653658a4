#pragma once

#include "parser/vocabulary.h"

namespace failtime::drbd {

/// The words of a block diagram, which speaks of what works.
[[nodiscard]] const parser::Vocabulary& vocabulary();

}  // namespace failtime::drbd
