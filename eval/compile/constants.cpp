#include "eval/compile/constants.h"

#include <algorithm>

namespace failtime::eval {
namespace {

enum class Truth : std::uint8_t { Open, Never, Always };

class ConstantFolder {
 public:
  ConstantFolder(System& system, Constants constants)
      : system_(system),
        constants_(constants),
        has_transients_(std::ranges::any_of(system.lifetimes(), is_transient)),
        observed_(system.size()),
        dependent_(system.size()),
        truths_(system.size()) {
    for (const NodeId id : system.ids() | std::views::reverse) {
      const Kind kind = system.kind(id);
      if (kind == Kind::Dependency) dependent_[system.inputs(id).back()] = true;
      if (!observed_[id] && !is_dynamic(kind) && kind != Kind::Inspection) continue;
      for (const NodeId input : system.inputs(id)) observed_[input] = true;
    }
  }

  void run() && {
    for (const NodeId id : system_.ids()) {
      const Kind kind = system_.kind(id);
      if (kind == Kind::Component) truths_[id] = of_component(id);
      if (is_static_gate(kind)) truths_[id] = fold_gate(id);
      if (const Truth input = kind == Kind::Not ? truths_[system_.inputs(id).front()] : Truth::Open;
          input != Truth::Open)
        truths_[id] = input == Truth::Never ? always() : Truth::Never;
    }
  }

 private:
  /// A certain failure is a step at time 0. A transient component can tell when that comes.
  [[nodiscard]] Truth always() const { return has_transients_ ? Truth::Open : Truth::Always; }

  [[nodiscard]] Truth of_component(NodeId id) const {
    const Lifetime& lifetime = system_.lifetime(id);
    if (never_fails(lifetime)) return dependent_[id] ? Truth::Open : Truth::Never;
    const auto* fixed = std::get_if<law::Fixed>(&lifetime.life);
    const bool is_certain = fixed && fixed->probability == 1 && !is_repairable(lifetime) &&
                            (lifetime.is_house || constants_ == Constants::Certainties);
    // A dynamic element can tell too, or forbid the step.
    return is_certain && !observed_[id] ? always() : Truth::Open;
  }

  Truth fold_gate(NodeId gate) {
    std::size_t needed = system_.threshold(gate);
    NodeId failed = kNoNode;
    open_.clear();
    for (const NodeId input : system_.inputs(gate)) {
      if (truths_[input] == Truth::Open) open_.push_back(input);
      if (truths_[input] != Truth::Always || needed == 0) continue;
      failed = input;
      --needed;
    }
    const Truth truth = needed == 0 ? Truth::Always : (needed > open_.size() ? Truth::Never : Truth::Open);
    // Under a spare gate with repair, the inputs of a gate also say what goes to sleep with it.
    const bool keeps_inputs = observed_[gate] && system_.kind(gate) != Kind::Or;
    if (keeps_inputs || (truth == Truth::Open && open_.size() == system_.inputs(gate).size())) return truth;
    if (truth != Truth::Open) {
      open_.assign(truth == Truth::Always ? 1 : 0, failed);
      needed = 1;
    }
    Node& node = system_[gate];
    node.kind = needed == 1 ? Kind::Or : (needed == open_.size() ? Kind::And : Kind::Vote);
    node.argument = node.kind == Kind::Vote ? static_cast<std::uint32_t>(needed) : 0;
    system_.set_inputs(gate, open_);
    return truth;
  }

  System& system_;
  Constants constants_;
  bool has_transients_;
  NodeMap<bool> observed_, dependent_;
  NodeMap<Truth> truths_;
  std::vector<NodeId> open_;
};

}  // namespace

System fold_constants(System system, Constants constants) {
  const auto may_be_constant = [](const Lifetime& lifetime) {
    return never_fails(lifetime) || lifetime.life == Law(law::Fixed{1});
  };
  if (constants != Constants::None && std::ranges::any_of(system.lifetimes(), may_be_constant))
    ConstantFolder(system, constants).run();
  return system;
}

}  // namespace failtime::eval
