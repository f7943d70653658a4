#pragma once

#include <optional>
#include <string>
#include <vector>

#include "eval/methods/automaton/dynamic_module.h"
#include "eval/plan/plan.h"

namespace failtime::eval {

/// A dynamic module that is one dynamic gate, or one `seq`, over inputs that are independent of one another.
struct Stages {
  NodeId gate;
  IntegralPart::Form form;
  std::vector<System> inputs;
  std::vector<std::uint32_t> stage_of_output;
  bool has_ties;
};

/// Empty if the dynamic module cannot be integrated. With `in_spare`, something outside the dynamic module
/// wakes it. Gates inside spares multiply the cost, so they are accepted only where there is no Markov chain.
[[nodiscard]] std::optional<Stages> find_stages(const DynamicModule& module, bool in_spare, bool markovian);

/// The error for a dynamic module that has neither a Markov chain nor an integral: it names the gates and the
/// laws.
[[nodiscard]] EngineError cannot_integrate(const DynamicModule& module);

}  // namespace failtime::eval
