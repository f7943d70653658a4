#include <fmt/format.h>

#include <filesystem>

#include "api/context.h"
#include "api/option_values.h"
#include "base/files.h"
#include "cli/commands.h"
#include "cli/output.h"
#include "cli/values.h"
#include "core/ast/symbolic.h"
#include "core/system/repair.h"
#include "core/system/reversible.h"
#include "dft/dialects.h"
#include "dft/galileo.h"
#include "dft/vocabulary.h"
#include "drbd/vocabulary.h"
#include "eval/compile/dependencies.h"
#include "eval/compile/simplify.h"
#include "eval/methods/connectivity/spelling.h"
#include "formats/open_psa/writer.h"
#include "formats/translation.h"

namespace failtime::cli {
namespace {

enum class Target : std::uint8_t { Tree, Diagram, Galileo, OpenPsa };

/// A file is read by its extension, so that must agree with what it holds.
Target read_target(const Options& options, bool from_tree) {
  const std::string extension = lower_case(std::filesystem::path(options.output).extension().string());
  const bool names_tree = extension == dft::vocabulary().extension;
  const bool names_diagram = extension == drbd::vocabulary().extension;
  if (extension == ".json")
    throw bad_input("'convert' writes no JSON", "name the output .dft, .drbd or .xml");
  if (options.target.empty() && extension == ".xml") return Target::OpenPsa;
  if (options.target.empty())
    return names_tree || (!names_diagram && !from_tree) ? Target::Tree : Target::Diagram;
  const auto target =
      static_cast<Target>(api::read_choice("--to", options.target, {"dft", "drbd", "galileo", "openpsa"}));
  if ((target == Target::Diagram ? names_tree : names_diagram) ||
      (target == Target::OpenPsa ? names_tree : extension == ".xml"))
    throw bad_input(
        fmt::format("'{}' would be read as another kind than --to {}", options.output, options.target),
        "change its extension");
  return target;
}

std::string to_plain_galileo(const formats::ModelFile& file, Console& console, const Budget& budget) {
  auto [system, diagnostics] = file.instantiate(budget);
  if (!file.is_tree()) dft::warn_of_dialects(system, diagnostics);
  std::string text =
      dft::write_galileo(eval::spell_out_networks(system, eval::Cycles::AsDiagram, budget), diagnostics);
  console.tell(diagnostics.sorted());
  return text;
}

/// Hot spares and dependencies whose order nothing sees are static logic.
std::string to_open_psa(const formats::ModelFile& file, Console& console, const Budget& budget) {
  auto [system, diagnostics] = file.instantiate(budget);
  system = eval::spell_out_networks(system, eval::Cycles::AsDiagram, budget);
  if (const NodeId id = find_repaired_dynamics(system); id != kNoNode)
    throw bad_input("Open-PSA has no repair under inspections or dynamic gates", "--to galileo keeps it",
                    system.place(id));
  system = has_dynamic(system)
               ? eval::simplify(eval::dependencies_to_gates(std::move(system), true), eval::Constants::None)
               : eval::without_loose_gates(std::move(system));
  std::string text = formats::write_open_psa(system, diagnostics);
  console.tell(diagnostics.sorted());
  return text;
}

/// A text that cannot be read back is a fault of the translation, and is not handed out.
std::string read_back(std::string text, const std::filesystem::path& name, const Budget& budget) {
  formats::ModelFile file({{name.string(), text}}, {}, budget);
  file.fill_missing_values(budget, false);
  try {
    (void)file.instantiate(budget);
  } catch (const EngineError& refusal) {
    if (!refusal.is_bad_input()) throw;
    throw unsupported(fmt::format("the converted model would not be valid: {}", refusal.what()),
                      "--to galileo writes it another way");
  }
  return text;
}

std::string to_other_words(formats::ModelFile file, Target target, const Options& options, Console& console,
                           const Budget& budget) {
  const Choices choices = file.choices();
  file.fill_missing_values(budget, false);
  console.tell(file.instantiate(budget).warnings.sorted());
  std::optional<std::filesystem::path> folder;
  if (!options.output.empty() && options.output != "-" && !is_stream(options.output))
    folder = std::filesystem::absolute(options.output).parent_path();
  try {
    const parser::Vocabulary& words = target == Target::Tree ? dft::vocabulary() : drbd::vocabulary();
    return read_back(
        formats::translate(file.model(), {file.is_tree() ? dft::vocabulary() : drbd::vocabulary(), words,
                                          choices, options.without_spares, folder, budget}),
        folder.value_or(".") / fmt::format("converted{}", words.extension), budget);
  } catch (const NotParametric& obstacle) {
    throw unsupported(fmt::format("this cannot be converted for every size: {}", obstacle.what()),
                      "write a vote as KofN, or expand the model with --to galileo first",
                      file.model().sources->locate(obstacle.where()));
  }
}

}  // namespace

Status run_convert(const Options& options, Console& console, const api::Job& job) {
  const Budget& budget = api::budget_of(job);
  formats::ModelFile file = api::file_of(load_model(options, console, job));
  const Target target = read_target(options, file.is_tree());
  if (target == Target::Galileo || target == Target::OpenPsa) {
    deliver((target == Target::Galileo ? to_plain_galileo : to_open_psa)(file, console, budget),
            options.output, console);
  } else {
    deliver(to_other_words(std::move(file), target, options, console, budget), options.output, console);
  }
  return Status::Done;
}

}  // namespace failtime::cli
