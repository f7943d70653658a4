#pragma once

#include <functional>
#include <string>
#include <vector>

#include "analysis/rebinder.h"
#include "analysis/reliability.h"
#include "analysis/result_table.h"

namespace failtime::eval {

/// Results of one model for several values of its parameters.
struct ParameterSweep {
  struct Case {
    std::vector<Rational> values;  ///< One for each parameter.
    bool with_spares = true;
    ResultTable results{};
  };
  std::vector<std::string> parameters;
  bool compares_spares = false;
  std::vector<Case> cases{};
};

/// A model with free parameters, compiled for one request. It may be used from several threads.
class ParametricSystem {
 public:
  /// Gives the system for some values, and adds its warnings.
  using Instantiate =
      std::function<System(std::span<const Rational>, std::vector<Diagnostic>& warnings, const Budget&)>;

  ParametricSystem(Instantiate instantiate, Request request);

  /// Fills in the results, and returns the warnings. The work is shared among the budget's threads and
  /// processes, and the first process gets all of it.
  [[nodiscard]] std::vector<Diagnostic> solve(std::span<ParameterSweep::Case> cases,
                                              const Budget& budget) const;
  [[nodiscard]] std::size_t compilations() const { return plans_.compilations(); }

 private:
  struct Compiled {
    CompiledRequest request;
    std::vector<Diagnostic> warnings;
  };

  [[nodiscard]] std::vector<Diagnostic> solve_block(std::span<ParameterSweep::Case> cases,
                                                    const Budget& budget) const;

  mutable Rebinder<Compiled> plans_;
};

/// Whether each case has one probability, and so no MTTF worth the name.
[[nodiscard]] bool are_timeless(const ParametricSystem::Instantiate& instantiate,
                                std::span<const ParameterSweep::Case> cases, const Budget& budget);

}  // namespace failtime::eval
