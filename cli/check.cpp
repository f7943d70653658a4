#include "cli/commands.h"
#include "cli/output.h"
#include "cli/values.h"

namespace failtime::cli {

Status run_check(const Options& options, Console& console, const api::Job& job) {
  const api::Format format = read_format(options);
  const api::Check check = api::check(options.models, read_model_options(options, console), job);
  for (const api::Message& message : check.messages()) console.tell(message);
  // Like every command, it leaves an output file alone when the input is bad.
  deliver(check.write(format), check.is_valid() ? options.output : "-", console);
  return check.is_valid() || !check.is_complete() ? status_of(check.is_complete()) : Status::BadInput;
}

}  // namespace failtime::cli
