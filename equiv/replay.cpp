#include "equiv/replay.h"

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>

#include "core/step.h"

namespace failtime::equiv {
namespace {

constexpr std::size_t kMostHoldouts = 3;

std::string locate(const System& system, NodeId id) {
  if (system.name(id).empty()) return system.mention(id);
  const Place place = system.place(id);
  return fmt::format("{} ({}:{})", system.mention(id), place.file, place.line);
}

/// The state before the last failure, and after it.
std::pair<State, State> play(const Logic& logic, const std::vector<std::string_view>& failures) {
  Stepper stepper(logic.system());
  State state = stepper.start();
  State before = state;
  for (const std::string_view name : failures) {
    if (name == failures.back()) before = state;
    const NodeId component = logic.find(name);
    if (component != kNoNode && !stepper.fail(state, component))
      throw std::logic_error("a counterexample is forbidden");
  }
  return {std::move(before), std::move(state)};
}

std::vector<std::string> find_route(const System& system, const State& before, const State& after) {
  constexpr std::size_t kLongestRoute = 12;
  std::vector<std::string> route;
  for (NodeId id = system.top(); system.kind(id) != Kind::Component && route.size() < kLongestRoute;) {
    if (!system.name(id).empty() || id == system.top()) route.push_back(locate(system, id));
    id = *std::ranges::find_if(system.inputs(id),
                               [&](NodeId input) { return after[input].failed != before[input].failed; });
  }
  std::ranges::reverse(route);
  return route;
}

std::vector<Holdout> find_holdouts(const System& system, const State& state) {
  const NodeMap<bool> relevant = find_relevant(system);
  std::vector<Holdout> holdouts;
  for (const NodeId id : system.ids()) {
    if (!relevant[id] || state[id].failed == 1 || holdouts.size() == kMostHoldouts) continue;
    const auto failed =
        std::ranges::count_if(system.inputs(id), [&](NodeId input) { return state[input].failed == 1; });
    if (failed > 0)
      holdouts.push_back({locate(system, id), static_cast<std::size_t>(failed), system.threshold(id)});
  }
  return holdouts;
}

}  // namespace

Counterexample replay(const Logic& first, const Logic& second,
                      const std::vector<std::string_view>& failures) {
  const auto on_first = play(first, failures);
  const auto on_second = play(second, failures);
  const bool first_fails = on_first.second[first.system().top()].failed == 1;
  if (first_fails == (on_second.second[second.system().top()].failed == 1)) {
    throw std::logic_error("a counterexample does not separate the models");
  }
  const Logic& survivor = first_fails ? second : first;
  const auto& [before, after] = first_fails ? on_first : on_second;
  Counterexample example{{failures.begin(), failures.end()},
                         first_fails ? Side::First : Side::Second,
                         find_route((first_fails ? first : second).system(), before, after),
                         find_holdouts(survivor.system(), (first_fails ? on_second : on_first).second),
                         {}};
  for (const std::string_view name : failures) {
    if (survivor.find(name) == kNoNode) example.unused.emplace_back(name);
  }
  return example;
}

}  // namespace failtime::equiv
