#pragma once

#include <cstdint>
#include <memory>

#include "base/budget.h"
#include "core/ast/model.h"
#include "parser/vocabulary.h"

namespace failtime::formats {

/// Reads the first of the sources, and the files that it includes, as a model of one formalism. In the
/// Open-PSA format a model is the first `file_count` sources.
/// Mistakes are reported, and the model holds what could be read.
[[nodiscard]] Model read_model(const std::shared_ptr<Sources>& sources, std::uint32_t file_count,
                               const parser::Vocabulary& vocabulary, Diagnostics& diagnostics,
                               const Budget& budget);

}  // namespace failtime::formats
