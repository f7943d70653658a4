#pragma once

#include <span>
#include <string>
#include <string_view>

#include "cli/console.h"
#include "report/chart/chart.h"

namespace failtime::cli {

/// Refuses, before any work is done, a file that cannot be written or that is one of the models.
void check_destination(const std::string& path, std::span<const std::string> models);

/// Writes to the file, whole or not at all; or to standard output, if the path is empty or `-`.
void deliver(std::string_view bytes, const std::string& path, Console& console);

/// Throws a `Refusal` unless the path ends in the extension of an image format.
[[nodiscard]] report::ImageFormat require_image_format(const std::string& path);
void deliver(const report::Chart& chart, const std::string& path, Console& console);
void deliver(const report::BarChart& chart, const std::string& path, Console& console);

}  // namespace failtime::cli
