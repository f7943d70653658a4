#include <unistd.h>

#include <csignal>
#include <iostream>
#include <string>
#include <vector>

#include "cli/commands.h"

namespace {

failtime::cli::Console& console() {
  static failtime::cli::Console instance(std::cin, std::cout, std::cerr, isatty(STDERR_FILENO) == 1);
  return instance;
}

}  // namespace

int main(int argc, char** argv) {
  std::ios::sync_with_stdio(false);
  failtime::cli::Console& streams = console();
  // The first Ctrl-C asks the work to stop; a second one kills the process as usual.
  struct sigaction on_interrupt{};
  on_interrupt.sa_handler = [](int) { console().interrupted = true; };
  on_interrupt.sa_flags = static_cast<int>(SA_RESETHAND);
  sigaction(SIGINT, &on_interrupt, nullptr);
  return static_cast<int>(failtime::cli::run(std::vector<std::string>(argv + 1, argv + argc), streams));
}
