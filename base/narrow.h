#pragma once

#include <cstddef>
#include <cstdint>

namespace failtime {

/// A count in the width of flat storage. The limits on a model's size keep it in range.
[[nodiscard]] constexpr std::uint32_t narrow(std::size_t count) { return static_cast<std::uint32_t>(count); }

}  // namespace failtime
