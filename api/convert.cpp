#include <failtime/failtime.h>
#include <fmt/format.h>

#include <array>
#include <filesystem>

#include "api/context.h"
#include "base/files.h"
#include "base/spelling.h"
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

namespace failtime::api {
namespace {

/// A file is read by its extension, so that must agree with what it holds.
Language language_for(const ConvertOptions& options, bool from_tree) {
  const std::string extension = lower_case(std::filesystem::path(options.destination).extension().string());
  const bool names_tree = extension == dft::vocabulary().extension;
  const bool names_diagram = extension == drbd::vocabulary().extension;
  if (extension == ".json")
    throw bad_input("'convert' writes no JSON", "name the output .dft, .drbd or .xml");
  if (!options.to && extension == ".xml") return Language::OpenPsa;
  if (!options.to) return names_tree || (!names_diagram && !from_tree) ? Language::Dft : Language::Drbd;
  constexpr std::array kNames = {"dft", "drbd", "galileo", "openpsa"};
  const Language target = *options.to;
  if ((target == Language::Drbd ? names_tree : names_diagram) ||
      (target == Language::OpenPsa ? names_tree : extension == ".xml"))
    throw bad_input(fmt::format("'{}' would be read as another kind than --to {}", options.destination,
                                kNames.at(static_cast<std::size_t>(target))),
                    "change its extension");
  return target;
}

std::string to_plain_galileo(const formats::ModelFile& file, const Job& job) {
  const Budget& budget = budget_of(job);
  auto [system, diagnostics] = file.instantiate(budget);
  if (!file.is_tree()) dft::warn_of_dialects(system, diagnostics);
  std::string text =
      dft::write_galileo(eval::spell_out_networks(system, eval::Cycles::AsDiagram, budget), diagnostics);
  tell(job, diagnostics.sorted());
  return text;
}

/// Hot spares and dependencies whose order nothing sees are static logic.
std::string to_open_psa(const formats::ModelFile& file, const Job& job) {
  const Budget& budget = budget_of(job);
  auto [system, diagnostics] = file.instantiate(budget);
  system = eval::spell_out_networks(system, eval::Cycles::AsDiagram, budget);
  if (const NodeId id = find_repaired_dynamics(system); id != kNoNode)
    throw bad_input("Open-PSA has no repair under inspections or dynamic gates", "--to galileo keeps it",
                    system.place(id));
  system = has_dynamic(system)
               ? eval::simplify(eval::dependencies_to_gates(std::move(system), true), eval::Constants::None)
               : eval::without_loose_gates(std::move(system));
  std::string text = formats::write_open_psa(system, diagnostics);
  tell(job, diagnostics.sorted());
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

std::string to_other_words(formats::ModelFile file, Language target, const ConvertOptions& options,
                           const Job& job) {
  const Budget& budget = budget_of(job);
  const Choices choices = file.choices();
  file.fill_missing_values(budget, false);
  tell(job, file.instantiate(budget).warnings.sorted());
  std::optional<std::filesystem::path> folder;
  if (!options.destination.empty() && options.destination != "-" && !is_stream(options.destination))
    folder = std::filesystem::absolute(options.destination).parent_path();
  try {
    const parser::Vocabulary& words = target == Language::Dft ? dft::vocabulary() : drbd::vocabulary();
    return read_back(
        formats::translate(file.model(), {file.is_tree() ? dft::vocabulary() : drbd::vocabulary(), words,
                                          choices, file.is_without_spares(), folder, budget}),
        folder.value_or(".") / fmt::format("converted{}", words.extension), budget);
  } catch (const NotParametric& obstacle) {
    throw unsupported(fmt::format("this cannot be converted for every size: {}", obstacle.what()),
                      "write a vote as KofN, or expand the model with --to galileo first",
                      file.model().sources->locate(obstacle.where()));
  }
}

}  // namespace

std::string convert(const Model& model, const ConvertOptions& options, const Job& job) {
  return guarded([&] {
    const formats::ModelFile& file = file_of(model);
    const Language target = language_for(options, file.is_tree());
    if (target == Language::Galileo) return to_plain_galileo(file, job);
    return target == Language::OpenPsa ? to_open_psa(file, job) : to_other_words(file, target, options, job);
  });
}

}  // namespace failtime::api
