#pragma once

#include <optional>

// The work looks at the clock many times a second, but one step on a huge model can still take seconds:
// parsing a file, say, or freeing memory. If it has not stopped soon after it should, the process ends by
// itself, with the same message and status. Files are written whole or not at all, so nothing is lost.

namespace failtime::cli::backstop {

/// Without this call, the others do nothing.
void install();
/// `timeout` is in seconds from now.
void arm(std::optional<double> timeout);
/// Safe in a signal handler.
void note_interruption();
/// There is an answer or an error, and writing it must not be cut short.
void disarm();

}  // namespace failtime::cli::backstop
