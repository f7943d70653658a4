#pragma once

#include <failtime/failtime.h>

#include "api/context.h"
#include "report/page/report_data.h"

namespace failtime::api {

/// Runs the parts of a report, so that one which is refused leaves a reason in its place.
class SectionRunner {
 public:
  explicit SectionRunner(const Job& job) : job_(job) {}

  template <class Work>
  auto find(Work work) -> report::page::Finding<decltype(work())> {
    try {
      return {work()};
    } catch (const std::exception&) {
      return {std::nullopt, note(current_error())};
    }
  }

  /// False once a limit has kept something out.
  [[nodiscard]] bool is_complete() const { return is_complete_; }
  void note_bounds() { is_complete_ = false; }

 private:
  std::string note(const Error& error);

  const Job& job_;
  bool is_complete_ = true;
};

/// `system` is that of the model.
[[nodiscard]] report::page::Chapter study(const Model& model, const System& system, const std::string& label,
                                          const std::optional<Value>& time, SectionRunner& runner,
                                          const Job& job);

}  // namespace failtime::api
