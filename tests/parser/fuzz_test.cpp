#include <doctest/doctest.h>

#include <filesystem>

#include "support/harness.h"
#include "targets.h"

namespace failtime::test {

TEST_CASE("the seeds of the fuzzers, and what they have found, do no harm") {
  const Scratch scratch;
  const std::vector<std::string> seeds = files_under(in_repository("fuzz/seeds"), "");
  CHECK(seeds.size() > 8);
  for (const std::filesystem::path path : seeds)
    CHECK_MESSAGE(fuzz::find_fault(path.parent_path().filename().string(), read_text(path)) == "", path);
}

}  // namespace failtime::test
