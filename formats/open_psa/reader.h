#pragma once

#include <string>
#include <vector>

#include "parser/syntax.h"

namespace failtime::formats {

constexpr std::int64_t kMissionHours = 8760;

struct PsaFindings {
  bool is_complete;
  std::vector<std::string> possible_tops;  ///< The gates that nothing lists, if there are several.
};

/// Reads the first sources, which are in the Open-PSA Model Exchange Format, as the statements of one fault
/// tree.
[[nodiscard]] PsaFindings parse_open_psa(const Sources& sources, std::uint32_t file_count,
                                         Diagnostics& diagnostics, const syntax::Receiver& receive);

}  // namespace failtime::formats
