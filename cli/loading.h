#pragma once

#include <span>
#include <string>
#include <vector>

#include "cli/console.h"
#include "cli/options.h"
#include "core/instantiate.h"

namespace failtime::cli {

/// A model file as read, with the choices that the command line makes for it.
class ModelFile {
 public:
  /// Several paths must be Open-PSA files.
  ModelFile(std::span<const std::string> paths, const Options& options, std::istream& in,
            const Budget& budget);

  [[nodiscard]] const std::string& name() const { return model_.sources->name(0); }
  [[nodiscard]] bool has_parameter(const std::string& parameter) const;
  [[nodiscard]] const Model& model() const { return model_; }
  [[nodiscard]] const Choices& choices() const { return choices_; }
  [[nodiscard]] bool is_tree() const { return is_tree_; }
  /// Of a model that has been instantiated without a mistake.
  [[nodiscard]] const Term& top() const { return choices_.top ? *choices_.top : *model_.top; }
  /// For commands that hold for any value: lets a value that the model admits stand in for those missing.
  void fill_missing_values(const Budget& budget, bool warns);
  /// Withdraws a `--set` that is meant for another model of the same command.
  void ignore_setting(const std::string& parameter);

  struct Instance {
    System system;
    Diagnostics warnings;
  };
  /// Throws a `Refusal` with all mistakes, those of reading included. Safe to call from several threads.
  [[nodiscard]] Instance instantiate(const Budget& budget, std::span<const Setting> further = {}) const;
  /// The same, with the warnings shown.
  [[nodiscard]] System system(Console& console, const Budget& budget) const;

 private:
  ModelFile(const std::shared_ptr<Sources>& sources, std::span<const std::string> paths,
            const Options& options, std::istream& in, const Budget& budget);

  Diagnostics diagnostics_;
  Model model_;
  Choices choices_;
  bool is_tree_ = true, without_spares_;
};

/// The files of each model. An Open-PSA file belongs to the one before it if the command takes one model,
/// or if one of the two has no gates.
[[nodiscard]] std::vector<std::span<const std::string>> group_paths(const Options& options);

/// Reads all models of the command. A `--set` must fit at least one of them.
[[nodiscard]] std::vector<ModelFile> read_models(const Options& options, Console& console,
                                                 const Budget& budget);

/// The systems of all models; if some have mistakes, those of all are thrown together.
[[nodiscard]] std::vector<System> systems_of(std::span<const ModelFile> files, Console& console,
                                             const Budget& budget);

}  // namespace failtime::cli
