#pragma once

#include <string>
#include <string_view>

namespace failtime::report::page {

/// In hexadecimal, as `sha256sum` prints it.
[[nodiscard]] std::string sha256(std::string_view bytes);

}  // namespace failtime::report::page
