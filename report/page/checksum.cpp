#include "report/page/checksum.h"

#include "report/chart/cairo_library.h"

namespace failtime::report::page {

// By GLib, which Pango brings with it.
std::string sha256(std::string_view bytes) {
  gchar* const digits = drawing::g_compute_checksum_for_string(
      G_CHECKSUM_SHA256, bytes.empty() ? "" : bytes.data(), std::ssize(bytes));
  std::string text(digits);
  (drawing::g_free)(digits);  // Newer versions of GLib have a macro of this name.
  return text;
}

}  // namespace failtime::report::page
