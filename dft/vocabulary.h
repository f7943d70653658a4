#pragma once

#include "parser/vocabulary.h"

namespace failtime::dft {

/// The words of a fault tree, which speaks of failures.
[[nodiscard]] const parser::Vocabulary& vocabulary();

}  // namespace failtime::dft
