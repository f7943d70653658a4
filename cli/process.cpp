#include "cli/process.h"

#include <failtime/front_end.h>
#include <unistd.h>

#include <csignal>
#include <cstdlib>
#include <filesystem>

#include "cli/backstop.h"

namespace failtime::cli {
namespace {

std::atomic<bool>*& interrupted_flag() {
  static std::atomic<bool>* flag = nullptr;
  return flag;
}

std::string_view environment(const char* name) {
  const char* value = std::getenv(name);
  return value ? value : "";
}

}  // namespace

void stop_on_signals(Console& console) {
  interrupted_flag() = &console.interrupted;
  struct sigaction action{};
  action.sa_handler = [](int) {
    *interrupted_flag() = true;
    backstop::note_interruption();
  };
  action.sa_flags = static_cast<int>(SA_RESETHAND);
  for (const int signal : {SIGINT, SIGTERM}) sigaction(signal, &action, nullptr);
  // A file past `ulimit -f` is then an error like a full disk.
  (void)std::signal(SIGXFSZ, SIG_IGN);
}

bool join_mpi_run(char** argv, Console& console) {
  const std::string_view size = environment("OMPI_COMM_WORLD_SIZE");
  if (size.empty() || size == "1" || !argv[0]) return true;
  const bool can_share = argv[1] && can_share_work(argv[1]);
  std::error_code unknown;
  if (can_share)
    execv((std::filesystem::read_symlink("/proc/self/exe", unknown).parent_path() / "failtime-mpi").c_str(),
          argv);
  // Then all processes have this very command, and only mpirun sees their statuses.
  const bool is_launched_itself = environment("OMPI_NUM_APP_CTX") == "1" &&
                                  environment("OMPI_COMMAND") == std::filesystem::path(argv[0]).filename();
  if (is_launched_itself && environment("OMPI_COMM_WORLD_RANK") != "0") return false;
  if (can_share)
    console.tell(api::front_end::warning("failtime-mpi is missing, so the work is not shared",
                                         "install libopenmpi-dev, and build with -DFAILTIME_MPI=ON"));
  return true;
}

}  // namespace failtime::cli
