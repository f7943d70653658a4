#include <algorithm>

#include "cli/commands.h"
#include "cli/output.h"
#include "cli/values.h"

namespace failtime::cli {

Status run_sweep(const Options& options, Console& console, const api::Job& job) {
  const api::Format format = read_format(options);
  api::PlotStyle style = read_plot_style(options);
  const api::Model model = load_model(options, console, job);
  api::SweepOptions chosen = {{},
                              read_measures(options).times,
                              options.mttf,
                              options.availability,
                              options.digits,
                              options.compare_spares};
  if (!options.measure.empty()) chosen.measure = style.measure;
  for (const std::string& text : options.sweeps) {
    const auto [parameter, list] = split_assignment("--over", text);
    const auto sets_it = [&name = parameter](const std::string& setting) {
      return setting.starts_with(name + '=');
    };
    if (std::ranges::any_of(options.settings, sets_it))
      throw bad_input("'" + parameter + "' is given values twice", "list them all in one --over");
    chosen.over.push_back({parameter, {list}});
  }
  const api::Sweep sweep = api::sweep(model, chosen, job);
  if (job.rank() > 0) return Status::Done;
  style.measure = sweep.measure();
  deliver_with_picture(sweep.write(format), [&] { return sweep.picture(style); }, options, console);
  return status_of(sweep.is_complete());
}

}  // namespace failtime::cli
