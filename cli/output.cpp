#include "cli/output.h"

#include <fmt/format.h>

#include <algorithm>

#include "cli/backstop.h"

namespace failtime::cli {

void check_destinations(const Options& options) {
  if (options.checkpoint == "-" || (!options.checkpoint.empty() && options.checkpoint == options.output))
    throw bad_input("the checkpoint needs a file of its own", "name another one");
  if (!options.certificate.empty() && options.certificate == (options.output.empty() ? "-" : options.output))
    throw bad_input("the verdict and the certificate would go to the same place",
                    "name another file for one of them");
  if (api::image_format(options.output) && !can_draw(options.command) && options.command != Command::Report)
    throw bad_input(fmt::format("'{}' names a picture, but this command writes none there", options.output),
                    options.command == Command::Equiv ? "use --draw for the picture"
                                                      : "name another file; 'plot' and 'draw' make pictures");
  if (!options.plot.empty()) require_image_format(options.plot);
  if (!options.drawing.empty()) require_image_format(options.drawing, true);
  std::vector<std::string> inputs = options.models;
  inputs.push_back(options.map);
  std::vector<std::string> outputs;
  for (const std::string& path : options.destinations()) {
    check_not_among(path, inputs);
    check_writable(path);
    if (std::ranges::any_of(outputs, [&](const std::string& other) { return is_same_file(path, other); }))
      throw bad_input(fmt::format("'{}' is named for two outputs", path), "each needs a file of its own");
    outputs.push_back(path);
  }
}

void deliver(std::string_view bytes, const std::string& path, Console& console) {
  backstop::disarm();
  if (path.empty() || path == "-") {
    console.print(bytes);
  } else {
    save(path, bytes);
  }
}

bool wants_picture(const Options& options) {
  return !options.plot.empty() || api::image_format(options.output);
}

void deliver_with_picture(std::string_view numbers, const std::function<api::Picture()>& picture,
                          const Options& options, Console& console) {
  backstop::disarm();
  const bool output_is_picture = api::image_format(options.output).has_value();
  if (!options.plot.empty()) picture().save(options.plot);
  if (output_is_picture) picture().save(options.output);
  deliver(numbers, output_is_picture ? "-" : options.output, console);
}

}  // namespace failtime::cli
