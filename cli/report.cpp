#include "cli/commands.h"
#include "cli/output.h"
#include "cli/values.h"

namespace failtime::cli {

Status run_report(const Options& options, Console& console, const api::Job& job) {
  const std::string extension = extension_of(options.output);
  if (options.output != "-" && extension != ".html" && extension != ".htm")
    throw bad_input("a report is an HTML page",
                    "write -o FILE, with a name that ends in .html; a browser prints it as PDF");
  const api::Report report = api::report(load_models(options, console, job),
                                         {read_moment(options), options.title, options.time_unit}, job);
  deliver(report.html, options.output, console);
  return status_of(report.is_complete);
}

}  // namespace failtime::cli
