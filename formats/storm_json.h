#pragma once

#include <cstdint>
#include <string_view>

#include "base/diagnostics.h"
#include "parser/syntax.h"

namespace failtime::formats {

/// Hands over a fault tree in Storm's JSON format as statements. Returns false if some of it had to be
/// skipped.
bool parse_storm_json(Sources& sources, std::uint32_t file, Diagnostics& diagnostics,
                      const syntax::Receiver& receive);

}  // namespace failtime::formats
