#include "cli/console.h"

#include <failtime/front_end.h>
#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace failtime::cli {

void Console::print(std::string_view text) {
  clear_progress();
  if (!(out_ << text << std::flush))
    throw api::front_end::bad_input("cannot write the results to standard output");
}

void Console::tell(const api::Message& message) {
  const std::scoped_lock lock(mutex_);
  erase_bar();
  if (told_.insert(message.display).second) err_ << message.display;
}

void Console::show_progress(std::string_view task, std::optional<double> share) {
  constexpr std::size_t kWidth = 24;
  if (!shows_progress_) return;
  const std::scoped_lock lock(mutex_);
  const auto now = std::chrono::steady_clock::now();
  if (now < next_bar_) return;
  next_bar_ = now + std::chrono::milliseconds(100);
  const double done = std::clamp(share.value_or(0), 0.0, 1.0);
  const std::string bar = fmt::format(
      "[{:{}}] {:3.0f}% ", std::string(static_cast<std::size_t>(done * kWidth), '#'), kWidth, done * 100);
  err_ << '\r' << (share ? bar : "") << task << "\033[K" << std::flush;
  bar_is_drawn_ = true;
}

void Console::clear_progress() {
  const std::scoped_lock lock(mutex_);
  erase_bar();
}

void Console::erase_bar() {
  if (std::exchange(bar_is_drawn_, false)) err_ << "\r\033[K" << std::flush;
}

}  // namespace failtime::cli
