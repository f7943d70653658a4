#pragma once

#include <failtime/failtime.h>

#include <cstdint>
#include <span>
#include <string>

#include "cli/console.h"
#include "cli/options.h"

namespace failtime::cli {

/// The exit status.
enum class Status : std::uint8_t { Done, Different, BadInput, Limit };

/// Runs a command line, without the program's name. Of several processes, only the first has results.
[[nodiscard]] Status run(std::span<const std::string> arguments, Console& console,
                         const api::Communicator& communicator = {});

[[nodiscard]] constexpr Status status_of(bool is_complete) {
  return is_complete ? Status::Done : Status::Limit;
}

[[nodiscard]] Status run_check(const Options& options, Console& console, const api::Job& job);
[[nodiscard]] Status run_eval(const Options& options, Console& console, const api::Job& job);
[[nodiscard]] Status run_equiv(const Options& options, Console& console, const api::Job& job);
[[nodiscard]] Status run_plot(const Options& options, Console& console, const api::Job& job);
[[nodiscard]] Status run_sweep(const Options& options, Console& console, const api::Job& job);
[[nodiscard]] Status run_convert(const Options& options, Console& console, const api::Job& job);
[[nodiscard]] Status run_formula(const Options& options, Console& console, const api::Job& job);
[[nodiscard]] Status run_cutsets(const Options& options, Console& console, const api::Job& job);
[[nodiscard]] Status run_importance(const Options& options, Console& console, const api::Job& job);
[[nodiscard]] Status run_simulate(const Options& options, Console& console, const api::Job& job);
[[nodiscard]] Status run_draw(const Options& options, Console& console, const api::Job& job);
[[nodiscard]] Status run_report(const Options& options, Console& console, const api::Job& job);

}  // namespace failtime::cli
