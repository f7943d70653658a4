#include "eval/compile/methods.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "base/limits.h"
#include "eval/compile/stages.h"

namespace failtime::eval {
namespace {

using Task = ModuleSolver::Task;

IntegralPart::Start start_of(const System& system, Role role) {
  bool waits = false;
  bool ages = false;
  for (const NodeId id : system.ids()) {
    if (role != Role::Spare || system.kind(id) != Kind::Component) continue;
    const Lifetime& lifetime = system.lifetime(id);
    const bool is_constant = never_fails(lifetime) || is_decided_at_start(lifetime);
    waits = waits || system.waits(id);
    ages = ages || (!is_constant && (!system.waits(id) || lifetime.dormant || lifetime.dormancy != 0));
  }
  using Start = IntegralPart::Start;
  return waits ? (ages ? Start::Waiting : Start::Cold) : Start::Active;
}

/// None failed, all failed, and then the first one, two and so on of the watched stages.
std::vector<Pattern> nested_patterns(const std::vector<std::uint32_t>& stage_of_output,
                                     const std::vector<std::uint32_t>& watched) {
  if (watched.size() == 1) return {};
  std::vector<Pattern> patterns = {Pattern(watched.size(), false), Pattern(watched.size(), true)};
  for (const std::uint32_t last_failed : std::span(watched).first(watched.size() - 1)) {
    Pattern& pattern = patterns.emplace_back();
    for (const std::uint32_t stage : stage_of_output) pattern.push_back(stage <= last_failed);
  }
  return patterns;
}

bool is_in_spare(const Task& task) {
  return start_of(task.module.system, task.context.role) != IntegralPart::Start::Active;
}

bool has_one_output(const Task& task) { return task.module.outputs.size() == 1; }

bool can_retreat(const Task& task) { return task.context.is_widened && !task.context.is_patient; }

Attempt<Part> part_of(std::optional<MarkovAutomaton> chain, const Task& task) {
  if (!chain) return Declined::TooLarge;
  if (has_one_output(task)) return Part{std::move(*chain)};
  if (chain->has_choices) return Declined::NeedsEnclosingModule;
  std::vector<Pattern> patterns = chain->patterns;
  return Part{std::move(*chain), std::move(patterns)};
}

std::string_view reason_for(Declined declined) {
  switch (declined) {
    case Declined::NotMarkovian:
      return "a law is not exponential or Erlang";
    case Declined::TooLarge:
      return "too many states";
    case Declined::TiedInputs:
    case Declined::InsideSpare:
      return "it is not one gate over independent inputs";
    case Declined::NeedsEnclosingModule:
      return "the worst order of dependencies depends on the gates above";
    case Declined::NotApplicable:
    case Declined::WidenedTooFar:
      break;
  }
  return {};
}

}  // namespace

Attempt<Part> ModuleSolver::solve(const Task& task) {
  using Method = std::pair<std::string_view, Attempt<Part> (ModuleSolver::*)(const Task&)>;
  constexpr std::array<Method, 4> kMethods = {{{"small Markov chain", &ModuleSolver::by_modest_chain},
                                               {"numerical integration", &ModuleSolver::by_integral},
                                               {"Markov chain", &ModuleSolver::by_full_chain},
                                               {"partial Markov chain", &ModuleSolver::by_partial_chain}}};
  for (const auto& [name, method] : kMethods) {
    const double started = budget_.elapsed();
    Attempt<Part> attempt = (this->*method)(task);
    const Declined* declined = std::get_if<Declined>(&attempt);
    if (declined && *declined != Declined::NotApplicable)
      declined_.push_back(
          {std::string(name), task.example, std::string(reason_for(*declined)), budget_.elapsed() - started});
    if (!declined || *declined == Declined::NeedsEnclosingModule) return attempt;
  }
  if (is_in_spare(task)) return Declined::InsideSpare;
  if (can_retreat(task) && (has_one_output(task) || !task.is_markovian)) return Declined::WidenedTooFar;
  if (!task.is_markovian) throw cannot_integrate(task.module);
  if (!has_one_output(task)) return Declined::NeedsEnclosingModule;
  throw limit_reached("a Markov chain is too large");
}

Effort ModuleSolver::effort(double share) const {
  if (!budget_.seconds()) return {static_cast<std::size_t>(share * static_cast<double>(options_.most_steps))};
  return {SIZE_MAX, budget_.deadline(share)};
}

Attempt<Part> ModuleSolver::by_modest_chain(const Task& task) {
  if (is_in_spare(task)) return Declined::NotApplicable;
  if (!task.is_markovian) return Declined::NotMarkovian;
  return part_of(
      explore(task.module, options_.reductions, {std::min(options_.most_steps, kModestChainSteps)}, budget_),
      task);
}

Attempt<Part> ModuleSolver::by_full_chain(const Task& task) {
  if (!task.is_markovian || is_in_spare(task) || (!has_one_output(task) && !task.context.is_patient) ||
      std::ranges::find(too_large_, task.signature) != too_large_.end())
    return Declined::NotApplicable;
  std::optional<MarkovAutomaton> chain =
      explore(task.module, options_.reductions, effort(has_one_output(task) ? 0.6 : 0.1), budget_);
  if (!chain) too_large_.push_back(task.signature);
  return part_of(std::move(chain), task);
}

Attempt<Part> ModuleSolver::by_partial_chain(const Task& task) {
  if (!task.is_markovian || is_in_spare(task) || !has_one_output(task) || can_retreat(task) ||
      !options_.allows_bounds)
    return Declined::NotApplicable;
  return Part{explore_likeliest(task.module, options_.reductions, effort(0.6), options_.horizon, budget_)};
}

Attempt<Part> ModuleSolver::by_integral(const Task& task) {
  const System& system = task.module.system;
  const IntegralPart::Start start = start_of(system, task.context.role);
  const Role first = start == IntegralPart::Start::Active ? Role::Active : Role::Spare;
  const std::optional<Stages> stages = find_stages(task.module, first == Role::Spare, task.is_markovian);
  if (!stages) return Declined::TiedInputs;
  if (task.context.depth >= kDeepestNesting) {
    if (task.is_markovian) return Declined::NotApplicable;
    throw limit_reached(fmt::format("dynamic gates over such laws nest more than {} deep", kDeepestNesting),
                        "merge nested gates into one with more inputs", system.place(stages->gate));
  }
  const Role later = stages->form != IntegralPart::Form::Standby
                         ? first
                         : (system.kind(stages->gate) == Kind::Seq ? Role::HeldBack : Role::Spare);
  IntegralPart integral{stages->form, start, {}, stages->stage_of_output, stages->has_ties};
  for (const System& input : stages->inputs) {
    const Attempt<PartId> planned =
        plan_input_(input, {task.context.depth + 1, integral.inputs.empty() ? first : later});
    const PartId* part = std::get_if<PartId>(&planned);
    // The worst law of an input at each time need not be the law of any one order.
    if (!part || openness_of(store_.plan(), *part).any()) return Declined::TiedInputs;
    integral.inputs.push_back(*part);
  }
  if (integral.form == IntegralPart::Form::Por)
    integral.inputs = {integral.inputs.front(),
                       store_.vote(1, {integral.inputs.begin() + 1, integral.inputs.end()})};
  std::ranges::sort(integral.watched);
  std::vector<Pattern> patterns = nested_patterns(stages->stage_of_output, integral.watched);
  return Part{std::move(integral), std::move(patterns)};
}

}  // namespace failtime::eval
