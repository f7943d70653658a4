#include <unistd.h>

#include <iostream>
#include <string>
#include <vector>

#include "cli/backstop.h"
#include "cli/commands.h"
#include "cli/process.h"

int main(int argc, char** argv) {
  std::ios::sync_with_stdio(false);
  failtime::cli::Console console(std::cin, std::cout, std::cerr, isatty(STDERR_FILENO) == 1);
  if (!failtime::cli::join_mpi_run(argv, console)) return 0;
  failtime::cli::backstop::install();
  failtime::cli::stop_on_signals(console);
  return static_cast<int>(failtime::cli::run(std::vector<std::string>(argv + 1, argv + argc), console));
}
