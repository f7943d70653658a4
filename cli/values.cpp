#include "cli/values.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <filesystem>

#include "api/context.h"
#include "api/option_values.h"
#include "base/files.h"
#include "base/spelling.h"
#include "parser/text.h"
#include "report/page/checksum.h"

namespace failtime::cli {
namespace {

std::size_t read_size(const std::string& text) {
  const std::string lowered = lower_case(text);
  const std::size_t unit_at = std::min(lowered.find_first_not_of("0123456789."), lowered.size());
  const std::string unit = lowered.substr(unit_at);
  const std::size_t power = unit.empty() ? 1 : std::string_view("kmgt").find(unit.front());
  const std::optional<Rational> amount =
      unit_at < 16 ? Rational::parse(lowered.substr(0, unit_at)) : std::nullopt;
  const bool unit_fits = unit.size() <= 1 || unit.substr(1) == "b" || unit.substr(1) == "ib";
  if (!amount || *amount <= 0 || power == std::string_view::npos || !unit_fits) {
    throw bad_input(fmt::format("--max-memory: '{}' is not a size", text),
                    "write 500M or 4G; a bare number is megabytes");
  }
  return static_cast<std::size_t>(
      std::min(1e18, std::ldexp(static_cast<double>(*amount), 10 * static_cast<int>(power + 1))));
}

/// Which files a model includes is known only once it has been read.
void spare_its_files(const api::Model& model, const Options& options) {
  const formats::ModelFile& file = api::file_of(model);
  std::vector<std::string> inputs;
  inputs.reserve(file.file_count());
  for (std::uint32_t each = 0; each < file.file_count(); ++each)
    inputs.push_back(file.model().sources->name(each));
  for (const std::string& path : options.destinations()) check_not_among(path, inputs);
}

}  // namespace

std::pair<std::string, std::string> split_assignment(std::string_view option, const std::string& text) {
  const std::size_t equals = text.find('=');
  if (equals == std::string::npos || equals == 0) {
    throw bad_input(fmt::format("{}: '{}' is not NAME=VALUE", option, text),
                    fmt::format("write {} N=256", option));
  }
  return {parser::as_plain_text(text.substr(0, equals)), text.substr(equals + 1)};
}

api::JobOptions read_job(const Options& options, Console& console) {
  return {
      options.timeout,
      options.max_memory.empty() ? std::nullopt : std::optional(read_size(options.max_memory)),
      options.threads,
      &console.interrupted,
      [&console](const api::Message& warning) { console.tell(warning); },
      [&console](std::string_view task, std::optional<double> share) { console.show_progress(task, share); }};
}

api::ModelOptions read_model_options(const Options& options, Console& console) {
  api::ModelOptions chosen = {
      .top = options.top, .without_spares = options.without_spares, .input = &console.in()};
  for (const std::string& setting : options.settings)
    chosen.parameters.emplace_back(split_assignment("--set", setting));
  if (!options.kind.empty())
    chosen.formalism = static_cast<api::Formalism>(api::read_choice("--as", options.kind, {"dft", "drbd"}));
  return chosen;
}

api::Model load_model(const Options& options, Console& console, const api::Job& job) {
  api::Model model = api::Model::load_parts(options.models, read_model_options(options, console), job);
  spare_its_files(model, options);
  return model;
}

api::Model load_model_on_ranks(const Options& options, Console& console, const api::Job& job) {
  api::Model model = load_model(options, console, job);
  const Communicator& communicator = api::budget_of(job).communicator();
  if (communicator.size == 1) return model;
  const formats::ModelFile& file = api::file_of(model);
  std::string own;
  for (std::uint32_t each = 0; each < file.file_count(); ++each)
    own += report::page::sha256(file.model().sources->text(each));
  const std::vector<std::string> all = communicator.exchange(own);
  if (const auto last_alike = std::ranges::adjacent_find(all, std::not_equal_to{}); last_alike != all.end()) {
    throw bad_input(
        fmt::format("process {} has read another text than process 0 for '{}' or a file that it names",
                    last_alike - all.begin() + 1, model.name()),
        "give every machine the same files, or pass the model as - on standard input");
  }
  return model;
}

std::vector<api::Model> load_models(const Options& options, Console& console, const api::Job& job) {
  std::vector<api::Model> models =
      api::Model::load_all(options.models, read_model_options(options, console), job);
  for (const api::Model& model : models) spare_its_files(model, options);
  return models;
}

api::EvaluationOptions read_measures(const Options& options) {
  return {{options.times.begin(), options.times.end()},
          options.mttf,
          options.availability,
          options.digits,
          options.explain,
          options.disabled};
}

std::optional<api::Value> read_moment(const Options& options) {
  if (options.times.empty()) return std::nullopt;
  return fmt::format("{}", fmt::join(options.times, ","));
}

api::Format read_format(const Options& options) {
  const std::string extension = lower_case(std::filesystem::path(options.output).extension().string());
  const std::string implied = extension == ".csv" || extension == ".json" ? extension.substr(1) : "table";
  return static_cast<api::Format>(api::read_choice(
      "--format", options.format.empty() ? implied : options.format, {"table", "csv", "json"}));
}

api::PlotStyle read_plot_style(const Options& options) {
  const std::string usual =
      options.command == Command::Sweep && options.times.empty() ? "mttf" : "unreliability";
  const std::string implied = options.availability ? "availability" : usual;
  const std::string& name = options.measure.empty() ? implied : options.measure;
  const std::size_t measure =
      options.command == Command::Sweep
          ? api::read_choice("--measure", name,
                             {"unreliability", "reliability", "unavailability", "availability", "mttf"})
          : api::read_choice("--measure", name,
                             {"unreliability", "reliability", "unavailability", "availability"});
  return {static_cast<api::Measure>(measure), options.log_x, options.log_y, options.title, options.time_unit};
}

}  // namespace failtime::cli
