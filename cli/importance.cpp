#include "report/importance.h"

#include "cli/commands.h"
#include "cli/moment.h"
#include "cli/output.h"
#include "cli/values.h"
#include "eval/moment.h"

namespace failtime::cli {
namespace {

constexpr std::size_t kUsualBars = 20, kMostBars = 200;

const report::ImportanceMeasure& read_importance_measure(std::string name) {
  std::ranges::replace(name, '-', '_');
  const auto& all = report::kImportanceMeasures;
  return all.at(read_choice("--measure", name.empty() ? "criticality" : name,
                            {all[0].key, all[1].key, all[2].key, all[3].key, all[4].key}));
}

}  // namespace

Status run_importance(const Options& options, Console& console, const Budget& budget) {
  const report::Style style = read_style(options);
  const report::ImportanceMeasure& measure = read_importance_measure(options.measure);
  const bool output_is_picture = report::image_format(options.output).has_value();
  if (!options.plot.empty()) (void)require_image_format(options.plot);
  const ModelFile file = std::move(read_models(options, console, budget).front());
  const System system = file.system(console, budget);
  if (const NodeId level = find_level(system); level != kNoNode) throw refuse_levels(system, level);
  const std::optional<eval::Time> stated = stated_time(options, file.model());
  const eval::Time time = stated ? *stated : assumed_time(system, console, budget);
  warn_of_repair(system, console);
  std::optional<eval::Time> shown;
  if (!eval::is_timeless(system)) shown.emplace(time);
  const report::Ranking ranking = report::rank(eval::find_importance(system, time, budget), shown, measure,
                                               options.limit.value_or(UINT32_MAX));

  const std::size_t bars = options.limit ? std::min<std::size_t>(*options.limit, kMostBars) : kUsualBars;
  const report::BarChart chart = report::chart_of_ranking(ranking, bars, options.title, options.log_x);
  if (!options.plot.empty()) deliver(chart, options.plot, console);
  if (output_is_picture) deliver(chart, options.output, console);
  deliver(report::write_ranking(ranking, style), output_is_picture ? "-" : options.output, console);
  return Status::Done;
}

}  // namespace failtime::cli
