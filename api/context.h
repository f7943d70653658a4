#pragma once

#include <failtime/model.h>

#include <span>

#include "eval/plan/results.h"
#include "formats/model_file.h"

// What the parts of the public interface share.

namespace failtime::api {

struct Budgets {
  Budgets(const JobOptions& options, const Communicator& communicator);

  Budget usual;
  Budget fixed_effort;  ///< For sampling: what a seed gives must not depend on the time that is allowed.
};

struct detail::JobData {
  std::shared_ptr<const Budgets> budgets;
  std::function<void(const Message&)> on_warning;
};

struct detail::ModelData {
  formats::ModelFile file;
};

[[nodiscard]] inline const Budget& budget_of(const Job& job) { return job.data().budgets->usual; }
[[nodiscard]] inline const formats::ModelFile& file_of(const Model& model) { return model.data().file; }
[[nodiscard]] formats::Loading loading_of(const ModelOptions& options);

[[nodiscard]] Message message_of(const Diagnostic& diagnostic);
void tell(const Job& job, std::span<const Diagnostic> warnings);
void warn(const Job& job, std::string message, std::string hint = {});

/// The exception that is being handled, whatever its type.
[[nodiscard]] Error current_error();

template <class Work>
auto guarded(Work work) {
  try {
    return work();
  } catch (const std::exception&) {
    throw current_error();
  }
}

/// With the warnings told.
[[nodiscard]] System system_of(const formats::ModelFile& file, const Job& job,
                               std::optional<AsWritten>* written = nullptr);
/// If some models have mistakes, those of all are thrown together.
[[nodiscard]] std::vector<System> systems_of(std::span<const formats::ModelFile> files, const Job& job);
/// Processes that share a job each read for themselves, and must find the same.
void require_same_texts(const formats::ModelFile& file, const Job& job);
[[nodiscard]] std::vector<formats::ModelFile> files_of(std::span<const Model> models);

[[nodiscard]] std::vector<std::string> texts_of(std::span<const Value> values);

}  // namespace failtime::api
