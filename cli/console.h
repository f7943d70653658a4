#pragma once

#include <failtime/job.h>

#include <atomic>
#include <chrono>
#include <istream>
#include <mutex>
#include <optional>
#include <ostream>
#include <set>
#include <string>
#include <string_view>

namespace failtime::cli {

/// The standard streams. Results go to the output; messages and the progress bar go to the error stream.
class Console {
 public:
  Console(std::istream& in, std::ostream& out, std::ostream& err, bool shows_progress = false)
      : in_(in), out_(out), err_(err), shows_progress_(shows_progress) {}

  [[nodiscard]] std::istream& in() { return in_; }
  /// Throws an `api::Error` if the output cannot take it.
  void print(std::string_view text);
  /// Shows each message once, however many models or cases give it.
  void tell(const api::Message& message);
  /// Draws nothing during the first second, so that quick jobs stay quiet.
  void show_progress(std::string_view task, std::optional<double> share);
  void clear_progress();

  std::atomic<bool> interrupted = false;

 private:
  void erase_bar();

  std::istream& in_;
  std::ostream& out_;
  std::ostream& err_;
  bool shows_progress_, bar_is_drawn_ = false;
  std::mutex mutex_;
  std::set<std::string> told_;
  std::chrono::steady_clock::time_point next_bar_ =
      std::chrono::steady_clock::now() + std::chrono::seconds(1);
};

}  // namespace failtime::cli
