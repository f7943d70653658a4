#include "cli/backstop.h"

#include <fmt/format.h>
#include <unistd.h>

#include <atomic>
#include <cmath>
#include <csignal>
#include <ctime>
#include <string>

#include "cli/commands.h"

namespace failtime::cli::backstop {
namespace {

constexpr double kGraceSeconds = 0.3, kLongestSeconds = 1e9;

struct Watch {
  timer_t timer{};
  std::atomic<bool> is_installed = false, is_armed = false, is_interrupted = false;
  std::string time_is_up;
};

Watch& watch() {
  static Watch the_one;
  return the_one;
}

void ring_in(double seconds) {
  double whole = 0;
  const double rest = std::modf(seconds, &whole);
  const itimerspec when = {{}, {static_cast<time_t>(whole), static_cast<long>(rest * 1e9)}};
  timer_settime(watch().timer, 0, &when, nullptr);
}

void end_process(int /*signal*/) {
  if (!watch().is_armed) return;
  const auto say = [](std::string_view text) { return write(STDERR_FILENO, text.data(), text.size()); };
  if (isatty(STDERR_FILENO) == 1) say("\r\033[K");
  say(watch().is_interrupted ? std::string_view("failtime: error: interrupted\n") : watch().time_is_up);
  _exit(static_cast<int>(Status::Limit));
}

}  // namespace

void install() {
  struct sigaction action{};
  action.sa_handler = end_process;
  action.sa_flags = SA_RESTART;
  watch().is_installed = sigaction(SIGALRM, &action, nullptr) == 0 &&
                         timer_create(CLOCK_MONOTONIC, nullptr, &watch().timer) == 0;
}

void arm(std::optional<double> timeout) {
  if (!watch().is_installed) return;
  if (timeout)
    watch().time_is_up = fmt::format(
        "failtime: error: the time limit of {} s was reached\n  hint: allow more with --timeout\n", *timeout);
  watch().is_armed = true;
  if (timeout && *timeout < kLongestSeconds && !watch().is_interrupted) ring_in(*timeout + kGraceSeconds);
}

void note_interruption() {
  if (!watch().is_installed) return;
  watch().is_interrupted = true;
  ring_in(kGraceSeconds);
}

void disarm() { watch().is_armed = false; }

}  // namespace failtime::cli::backstop
