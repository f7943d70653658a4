#pragma once

#include <span>
#include <string>

#include "base/diagnostics.h"
#include "core/system/system.h"
#include "report/format.h"

namespace failtime::report {

/// As a compiler would: place, cause, the line with a caret, and a way out.
[[nodiscard]] std::string to_text(const Diagnostic& diagnostic);

struct CheckedFile {
  std::string name;
  std::vector<Diagnostic> diagnostics;
  bool valid = false;
  std::size_t components = 0, gates = 0;
};

[[nodiscard]] std::string write_checks(std::span<const CheckedFile> files, Format format);

}  // namespace failtime::report
