#include <cstdint>
#include <cstdio>
#include <cstdlib>

#include "targets.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string fault = failtime::fuzz::find_fault(FAILTIME_FUZZ_TARGET, {data, data + size});
  if (fault.empty()) return 0;
  (void)std::fputs(fault.c_str(), stderr);
  std::abort();
}
