#pragma once

#include <functional>
#include <string>
#include <vector>

namespace failtime {

/// The processes that share a job. Each runs the same program, and does its part of the long loops.
struct Communicator {
  std::size_t rank = 0, size = 1;
  /// Gives every process the words of all, by rank. Throws an `EngineError` if another has given up.
  std::function<std::vector<std::string>(std::string)> exchange;
};

}  // namespace failtime
