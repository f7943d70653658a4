#include "report/chart/cairo_library.h"

#include <dlfcn.h>

#include <string>

#include "base/diagnostics.h"

namespace failtime::report::drawing {

void* find_in_pango(const char* function) {
  static void* const library = dlopen("libpangocairo-1.0.so.0", RTLD_LAZY);
  void* const found = library ? dlsym(library, function) : nullptr;
  if (!found) throw unsupported("pictures need Pango and Cairo; on Debian, install libpangocairo-1.0-0");
  return found;
}

}  // namespace failtime::report::drawing
