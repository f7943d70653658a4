#pragma once

#include <failtime/failtime.h>

#include <string>
#include <string_view>

#include "cli/console.h"
#include "cli/options.h"

namespace failtime::cli {

/// Refuses, before any work is done, a file that cannot be written, or that the command has another use for.
void check_destinations(const Options& options);

/// Writes to the file, whole or not at all; or to standard output, if the path is empty or `-`.
void deliver(std::string_view bytes, const std::string& path, Console& console);

/// Whether `--plot` or `-o` asks for a picture beside the numbers.
[[nodiscard]] bool wants_picture(const Options& options);
/// The picture to wherever it is wanted, and the numbers to `-o` unless that takes the picture.
void deliver_with_picture(std::string_view numbers, const std::function<api::Picture()>& picture,
                          const Options& options, Console& console);

}  // namespace failtime::cli
