#include "eval/compile/stages.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "base/spelling.h"
#include "core/system/disjoint_sets.h"
#include "eval/compile/dynamic_modules.h"

namespace failtime::eval {
namespace {

/// The nodes that hang together with each input once the gate is taken away. Empty if two inputs do.
std::optional<std::vector<std::vector<NodeId>>> split_below(const System& system, NodeId gate) {
  DisjointSets sets(system.size());
  for (const NodeId id : system.ids()) {
    if (id == gate) continue;
    for (const NodeId input : system.inputs(id)) sets.merge(id, input);
    for_each_waiter(system, id, [&](NodeId /*input*/, NodeId member) { sets.merge(id, member); });
  }
  std::map<NodeId, std::size_t> stage_of;
  for (const NodeId input : system.inputs(gate)) {
    if (!stage_of.try_emplace(sets.find(input), stage_of.size()).second) return std::nullopt;
  }
  bool separate = true;
  for_each_waiter(system, gate, [&](NodeId input, NodeId member) {
    separate = separate && sets.find(input) == sets.find(member);
  });
  std::vector<std::vector<NodeId>> groups(stage_of.size());
  for (const NodeId id : system.ids()) {
    const auto stage = stage_of.find(sets.find(id));
    if (stage != stage_of.end()) groups[stage->second].push_back(id);
    separate = separate && (stage != stage_of.end()) == (id != gate);
  }
  return separate ? std::optional(std::move(groups)) : std::nullopt;
}

/// A later stage must depend on the earlier ones through the moment of its start alone. Under a
/// `seq` that holds only where every failure in it is held back.
bool can_follow(const System& system, Kind gate, const std::vector<NodeId>& nodes, bool nests) {
  return std::ranges::all_of(nodes, [&](NodeId id) {
    const Kind kind = system.kind(id);
    return gate == Kind::Spare ? (nests ? has_output(kind) : !is_dynamic(kind))
                               : kind == Kind::Component || (!is_dynamic(kind) && system.threshold(id) == 1);
  });
}

std::optional<std::vector<std::uint32_t>> stages_of_outputs(const DynamicModule& module, NodeId gate) {
  const std::span<const NodeId> inputs = module.system.inputs(gate);
  const Kind kind = module.system.kind(gate);
  std::vector<std::uint32_t> stages;
  for (const NodeId output : module.outputs) {
    const auto position = static_cast<std::size_t>(std::ranges::find(inputs, output) - inputs.begin());
    const bool is_stage = kind == Kind::Seq ? position < inputs.size() : kind == Kind::Spare && position == 0;
    if (output != gate && !is_stage) return std::nullopt;
    stages.push_back(
        static_cast<std::uint32_t>(output != gate ? position : (kind == Kind::Por ? 1 : inputs.size() - 1)));
  }
  return stages;
}

std::optional<Stages> stages_under(const DynamicModule& module, NodeId gate, bool in_spare, bool nests) {
  const System& system = module.system;
  const Kind kind = system.kind(gate);
  const bool is_standby = kind == Kind::Spare || kind == Kind::Seq;
  if ((!is_standby && kind != Kind::Pand && kind != Kind::Por) ||
      (!in_spare && system.activation().starts_dormant(gate)))
    return std::nullopt;
  auto stage_of_output = stages_of_outputs(module, gate);
  const auto groups =
      stage_of_output && system.inputs(gate).size() > 1 ? split_below(system, gate) : std::nullopt;
  if (!groups) return std::nullopt;

  using Form = IntegralPart::Form;
  Stages stages{gate,
                is_standby ? Form::Standby : (kind == Kind::Pand ? Form::Pand : Form::Por),
                {},
                std::move(*stage_of_output),
                false};
  std::size_t sudden = 0;
  for (std::size_t i = 0; i < groups->size(); ++i) {
    const std::vector<NodeId>& nodes = (*groups)[i];
    if (is_standby && i > 0 && !can_follow(system, kind, nodes, nests)) return std::nullopt;
    const auto is_sudden = [&](NodeId id) {
      return system.kind(id) == Kind::Component && may_fail_at_once(system.lifetime(id));
    };
    sudden += std::ranges::any_of(nodes, is_sudden) ? 1U : 0U;
    NodeMap<NodeId> renamed(system.size(), kNoNode);
    stages.inputs.push_back(subsystem(system, nodes, system.inputs(gate)[i], renamed));
  }
  stages.has_ties = !is_standby && sudden > 1;
  return stages;
}

}  // namespace

std::optional<Stages> find_stages(const DynamicModule& module, bool in_spare, bool markovian) {
  const System& system = module.system;
  NodeMap<bool> listed(system.size());
  for (const NodeId id : system.ids()) {
    if (system.kind(id) == Kind::Component && system.lifetime(id).transient) return std::nullopt;
    for (const NodeId input : system.inputs(id)) listed[input] = true;
  }
  for (const NodeId id : system.ids()) {
    if (listed[id]) continue;
    if (std::optional<Stages> stages = stages_under(module, id, in_spare, in_spare || !markovian))
      return stages;
  }
  return std::nullopt;
}

EngineError cannot_integrate(const DynamicModule& module) {
  const System& system = module.system;
  std::vector<std::string> gates;
  std::vector<std::string> components;
  NodeId place = module.outputs.front();
  for (const NodeId id : system.ids()) {
    if (system.kind(id) == Kind::Component && !is_markovian(system.lifetime(id), system.waits(id))) {
      components.push_back(system.mention(id));
    } else if (is_dynamic(system.kind(id)) && (gates.empty() || gates.back() != system.mention(id))) {
      gates.push_back(system.mention(id));
      place = id;
    }
  }
  return unsupported(
      fmt::format("no exact method fits {}: there is no Markov chain for the law of {}, and no integral for "
                  "how {} inputs are tied",
                  in_words(gates), in_words(components), gates.size() == 1 ? "its" : "their"),
      "with such laws, a dynamic gate needs inputs that nothing else uses, and after the first input of a "
      "seq only components and or-gates; "
      "Erlang laws (phases=) work everywhere",
      system.place(place));
}

}  // namespace failtime::eval
