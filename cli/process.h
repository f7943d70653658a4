#pragma once

#include "cli/console.h"

namespace failtime::cli {

/// From now on the first Ctrl-C, or request to terminate, asks the work to stop; a second one kills the
/// process.
void stop_on_signals(Console& console);

/// In a process that `mpirun` has started beside others, becomes `failtime-mpi` if that lies beside this
/// program. If it does not, returns whether this process should go on, alone.
[[nodiscard]] bool join_mpi_run(char** argv, Console& console);

}  // namespace failtime::cli
