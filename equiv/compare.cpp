#include "equiv/compare.h"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_set>

#include "equiv/logic.h"
#include "equiv/replay.h"

namespace failtime::equiv {
namespace {

using bdd::Function;
using Aspect = Mismatch::Aspect;

/// After so many, further differences in activation are not looked for: each costs a pass over the diagram.
constexpr std::size_t kMostActivationMismatches = 10;

/// A rate of 0 is a number like any other, so a component that both models declare counts as able
/// to fail. Only one that cannot fail, and that the other model lacks, is left out.
std::function<bool(NodeId)> inert_in(const System& system, const System& other) {
  std::unordered_set<std::string_view> declared;
  if (std::ranges::any_of(system.lifetimes(), never_fails)) {
    for (const NodeId id : other.ids()) {
      if (other.kind(id) == Kind::Component) declared.insert(other.name(id));
    }
  }
  return [&system, declared = std::move(declared)](NodeId id) {
    return never_fails(system.lifetime(id)) && !declared.contains(system.name(id));
  };
}

/// With as many digits as it takes to show a difference.
std::pair<std::string, std::string> contrast(std::string (*describe)(const Lifetime&, int), const Lifetime& a,
                                             const Lifetime& b) {
  for (const int digits : {15, 40, Precise::kDigits}) {
    if (describe(a, digits) != describe(b, digits)) return {describe(a, digits), describe(b, digits)};
  }
  return {describe(a, 15), describe(b, 15) + " with other values"};
}

class Comparer {
 public:
  Comparer(const System& first, const System& second, const Budget& budget)
      : manager_(budget),
        circuit_(manager_),
        first_(first, circuit_, inert_in(first, second)),
        second_(second, circuit_, inert_in(second, first)) {}

  Comparison run() && {
    result_.components = first_.components().size();
    for (const NodeId id : second_.components())
      result_.components += first_.find(second_.system().name(id)) == kNoNode ? 1U : 0U;
    try {
      for_each_common([this](NodeId a, NodeId b) { compare_laws(a, b); });
      for_each_common([this](NodeId a, NodeId b) { compare_paces(a, b); });
      compare_tops();
    } catch (const Refusal&) {
      if (result_.mismatches.empty()) throw;
    }
    result_.verdict =
        result_.counterexample || !result_.mismatches.empty() ? Verdict::Different : Verdict::Equivalent;
    result_.method = manager_.size() > 2 ? "decision diagram" : "matching of gates";
    return std::move(result_);
  }

 private:
  template <class Visit>
  void for_each_common(Visit visit) const {
    for (const NodeId id : first_.components()) {
      if (const NodeId other = second_.find(first_.system().name(id)); other != kNoNode) visit(id, other);
    }
  }

  void report(NodeId a, Aspect aspect, std::pair<std::string, std::string> sides,
              std::vector<std::string> after = {}) {
    result_.mismatches.push_back({std::string(first_.system().name(a)), aspect, std::move(sides.first),
                                  std::move(sides.second), std::move(after)});
  }

  void compare_laws(NodeId a, NodeId b) {
    const Lifetime& one = first_.system().lifetime(a);
    const Lifetime& two = second_.system().lifetime(b);
    if (one.life != two.life || one.share != two.share)
      report(a, Aspect::Law, contrast(describe_life, one, two));
  }

  /// The condition under which a component ages at its normal pace.
  Condition at_full_pace(const Logic& logic, NodeId id) {
    return waits(logic.system(), id) ? logic.active(id) : circuit_.always();
  }

  void compare_paces(NodeId a, NodeId b) {
    const Lifetime& one = first_.system().lifetime(a);
    const Lifetime& two = second_.system().lifetime(b);
    const bool both_start_dormant =
        first_.system().activation().starts_dormant(a) && second_.system().activation().starts_dormant(b);
    if (both_start_dormant && (one.dormancy != two.dormancy || one.dormant != two.dormant) &&
        !(std::holds_alternative<law::Fixed>(one.life) && one.life == two.life)) {
      report(a, Aspect::Dormancy, contrast(describe_dormancy, one, two));
      return;
    }
    const Condition in_first = at_full_pace(first_, a);
    const Condition in_second = at_full_pace(second_, b);
    if (in_first == in_second || activation_mismatches_ == kMostActivationMismatches) return;
    Function apart = manager_.differ(circuit_.function(in_first), circuit_.function(in_second));
    if (apart == Function::False) return;
    const Function has_failed = circuit_.function(first_.failed(a));
    const auto decides = [&](const Logic& logic) {
      return manager_.decided_by(circuit_.function(logic.top()), manager_.level(has_failed));
    };
    // A dormant component lies in a module of its own, so it matters for waking others only if it matters for
    // the top.
    const Function matters = manager_.either(decides(first_), decides(second_));
    apart = manager_.both(manager_.both(apart, manager_.negation(has_failed)), manager_.can_become(matters));
    if (apart == Function::False) return;
    const std::vector<std::uint32_t> levels = manager_.smallest_solution(apart);
    const bool first_waits = !holds(circuit_.function(in_first), levels);
    const std::string waiting = fmt::format("dormant ({})", describe_dormancy(first_waits ? one : two));
    const std::vector<std::string_view> names = in_playable_order(levels);
    report(a, Aspect::Activation, {first_waits ? waiting : "active", first_waits ? "active" : waiting},
           {names.begin(), names.end()});
    ++activation_mismatches_;
  }

  [[nodiscard]] bool holds(Function f, const std::vector<std::uint32_t>& levels) const {
    while (!is_constant(f)) f = manager_.branch(f, std::ranges::binary_search(levels, manager_.level(f)));
    return f == Function::True;
  }

  /// A cold spare cannot fail before it is active.
  Function possible_in(const Logic& logic) {
    std::vector<Function> rules;
    for (const NodeId id : logic.components()) {
      const Lifetime& lifetime = logic.system().lifetime(id);
      if (!waits(logic.system(), id) || lifetime.dormancy != 0) continue;
      rules.push_back(manager_.if_then_else(circuit_.function(logic.failed(id)),
                                            circuit_.function(logic.active(id)), Function::True));
    }
    const std::size_t all = rules.size();
    return manager_.at_least(all, std::move(rules));
  }

  /// The components at these levels, each cold spare after those that wake it.
  std::vector<std::string_view> in_playable_order(std::vector<std::uint32_t> levels) {
    const auto is_ready = [this](std::uint32_t level, const std::vector<std::uint32_t>& failed) {
      return std::ranges::all_of(std::array{&first_, &second_}, [&](const Logic* logic) {
        const NodeId id = logic->find(circuit_.name_at(level));
        return id == kNoNode || !waits(logic->system(), id) ||
               holds(circuit_.function(logic->active(id)), failed);
      });
    };
    std::vector<std::string_view> names;
    std::vector<std::uint32_t> failed;
    const auto play = [&](std::uint32_t level) {
      names.push_back(circuit_.name_at(level));
      failed.insert(std::ranges::upper_bound(failed, level), level);
      return true;
    };
    while (!levels.empty()) {
      if (std::erase_if(levels, [&](std::uint32_t level) { return is_ready(level, failed) && play(level); }) >
          0)
        continue;
      const auto warm = std::ranges::find_if(levels, [this](std::uint32_t level) { return !is_cold(level); });
      const auto next = warm == levels.end() ? levels.begin() : warm;
      play(*next);
      levels.erase(next);
    }
    return names;
  }

  [[nodiscard]] bool is_cold(std::uint32_t level) const {
    return std::ranges::any_of(std::array{&first_, &second_}, [&](const Logic* logic) {
      const NodeId id = logic->find(circuit_.name_at(level));
      return id != kNoNode && waits(logic->system(), id) && logic->system().lifetime(id).dormancy == 0;
    });
  }

  void compare_tops() {
    if (first_.top() == second_.top()) return;
    const Function one = circuit_.function(first_.top());
    const Function apart = manager_.differ(one, circuit_.function(second_.top()));
    if (apart == Function::False) return;
    const Function possible = manager_.both(manager_.both(apart, possible_in(first_)), possible_in(second_));
    if (possible == Function::False && !result_.mismatches.empty()) return;
    result_.counterexample =
        replay(first_, second_,
               in_playable_order(manager_.smallest_solution(possible == Function::False ? apart : possible)));
  }

  bdd::Manager manager_;
  Circuit circuit_;
  Logic first_, second_;
  Comparison result_;
  std::size_t activation_mismatches_ = 0;
};

Comparison unknown(std::string reason) {
  Comparison comparison;
  comparison.method = std::move(reason);
  return comparison;
}

}  // namespace

Comparison compare(const System& first, const System& second, const Budget& budget) {
  for (const System* system : {&first, &second}) {
    if (const std::optional<std::string> obstacle = Logic::find_obstacle(*system)) {
      return unknown(fmt::format(
          "in {}, {}; equivalence is decided for static gates and for spare gates with spares of their own",
          system->sources()->name(0), *obstacle));
    }
  }
  try {
    return Comparer(first, second, budget).run();
  } catch (const Refusal& refusal) {
    if (refusal.cause() != Refusal::Cause::Limit) throw;
    return unknown(refusal.what());
  }
}

}  // namespace failtime::equiv
