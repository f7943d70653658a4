#include "equiv/matching.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <unordered_map>

#include "eval/compile/simplify.h"

namespace failtime::equiv {
namespace {

// No name in a model can hold a line break.
constexpr char kAtStartMark = '\n', kRelayMark = '\r';

using Index = std::unordered_map<std::string_view, NodeId>;

template <class NameOf>
System renamed(const System& system, NameOf name_of) {
  Graph graph = system.blank();
  for (const NodeId id : system.ids()) graph.add(system[id], name_of(id), system.inputs(id));
  return {std::move(graph), system.top(), system.activation()};
}

Index index_components(const System& system) {
  Index index;
  for (const NodeId id : system.ids()) {
    if (system.kind(id) != Kind::Component || system.name(id).empty()) continue;
    if (index.emplace(system.name(id), id).second) continue;
    throw bad_input(fmt::format("the map gives two components the name {}", system.mention(id)),
                    "give each component one partner", system.place(id));
  }
  return index;
}

bool same_law(const Lifetime& a, const Lifetime& b) {
  return a.life == b.life && a.share == b.share && a.repair == b.repair && a.is_house == b.is_house;
}

/// Inspections fail nothing. What they do after failures is judged apart.
System without_inspections(const System& system) {
  NodeMap<bool> dropped(system.size());
  for (const NodeId id : system.ids()) dropped[id] = system.kind(id) == Kind::Inspection;
  return eval::without(system, dropped);
}

bool may_fail_at_start(const Lifetime& lifetime, bool dormant) {
  return may_fail_at_once(dormant && lifetime.dormant ? living_by(*lifetime.dormant) : lifetime);
}

class Matcher {
 public:
  Matcher(Both<const System*> systems, bool ignores_laws)
      : systems_(systems),
        ignores_laws_(ignores_laws),
        declared_{index_components(*systems[0]), index_components(*systems[1])} {}

  Matched run() && {
    // Whether a spare waits must not depend on its rate being 0, so relevance is judged on stand-ins.
    Both<System> systems = {reduce(0), reduce(1)};
    const Both<NodeMap<bool>> relevant = {find_relevant(systems[0]), find_relevant(systems[1])};
    std::vector<Mismatch> laws;
    std::vector<Both<NodeId>> common;
    std::size_t components = 0;
    for (const std::size_t side : kSides) {
      for (const NodeId id : systems_[side]->ids()) {
        if (!relevant[side][id] || !is_named_component(side, id)) continue;
        const NodeId other = partner(side, id);
        const bool is_common = other != kNoNode && relevant[1 - side][other];
        components += side == 0 || !is_common ? 1 : 0;
        if (side == 0 && is_common) compare_laws(common.emplace_back(Both<NodeId>{id, other}), systems, laws);
      }
    }
    return {{eval::prune(std::move(systems[0])), eval::prune(std::move(systems[1]))},
            std::move(laws),
            std::move(common),
            components};
  }

 private:
  [[nodiscard]] bool is_named_component(std::size_t side, NodeId id) const {
    return systems_[side]->kind(id) == Kind::Component && !systems_[side]->name(id).empty();
  }

  [[nodiscard]] NodeId partner(std::size_t side, NodeId id) const {
    const auto found = declared_[1 - side].find(systems_[side]->name(id));
    return found == declared_[1 - side].end() ? kNoNode : found->second;
  }

  /// A house event is logic, not a placeholder. Its partner is too, if it has that value: Galileo has only
  /// prob=.
  [[nodiscard]] bool mirrors_house(std::size_t side, NodeId id) const {
    const NodeId other = partner(side, id);
    if (other == kNoNode || ignores_laws_ || !systems_[1 - side]->lifetime(other).is_house) return false;
    Lifetime own = systems_[side]->lifetime(id);
    own.is_house = true;
    return !own.dormant && !own.transient && same_law(own, systems_[1 - side]->lifetime(other));
  }

  void compare_laws(Both<NodeId> ids, Both<System>& reduced, std::vector<Mismatch>& laws) const {
    const Lifetime& one = systems_[0]->lifetime(ids[0]);
    const Lifetime& two = systems_[1]->lifetime(ids[1]);
    if (same_law(one, two) || (ignores_laws_ && !one.is_house && !two.is_house)) return;
    if (mirrors_house(0, ids[0]) || mirrors_house(1, ids[1])) return;
    auto [first, second] = contrast(describe_life, one, two);
    laws.push_back(
        {std::string(systems_[0]->name(ids[0])), Mismatch::Aspect::Law, std::move(first), std::move(second)});
    if (is_decided_at_start(one) == is_decided_at_start(two)) return;
    for (const std::size_t side : kSides) {
      Lifetime timed = reduced[side].lifetime(ids[side]);
      timed.life = law::Exponential{1};
      reduced[side][ids[side]].argument = reduced[side].intern(timed);
    }
  }

  Rational pace_while_dormant(const Lifetime& lifetime) {
    if (is_decided_at_start(lifetime) && !ignores_laws_) return 1;
    if (ignores_laws_) {
      const bool is_warm = lifetime.dormant || (lifetime.dormancy != 0 && lifetime.dormancy != 1);
      return is_warm ? Rational(1) / 2 : lifetime.dormancy;
    }
    if (!lifetime.dormant) return lifetime.dormancy;
    return -1 - dormant_laws_.try_emplace(*lifetime.dormant, dormant_laws_.size()).first->second;
  }

  /// A rate of 0 or a probability of 1 is a number like any other, and often a placeholder. Only in a
  /// component that the other model does not declare is it taken at its word.
  Lifetime stand_in(const Lifetime& lifetime, bool has_partner) {
    if (lifetime.is_house) has_partner = false;
    if (!has_partner && never_fails(lifetime)) return without_own_failure(lifetime);
    if (!has_partner && lifetime.life == Law(law::Fixed{1}) && !is_repairable(lifetime))
      return living_by(law::Fixed{1});
    Lifetime result = living_by(law::Exponential{1});
    if (is_decided_at_start(lifetime) && !ignores_laws_) result.life = law::Fixed{Rational(1) / 2};
    result.dormancy = pace_while_dormant(lifetime);
    result.transient = lifetime.transient && !is_decided_at_start(result);
    return result;
  }

  System reduce(std::size_t side) {
    const System& system = *systems_[side];
    Graph graph = static_cast<const Graph&>(system);
    std::map<std::pair<std::uint32_t, bool>, std::uint32_t> known;
    for (const NodeId id : system.ids()) {
      if (system.kind(id) == Kind::Dependency && ignores_laws_ && system.probability(id) != 1)
        graph[id].argument = graph.intern(Rational(1) / 2);
      if (system.kind(id) != Kind::Component) continue;
      const Lifetime& lifetime = system.lifetime(id);
      const bool has_partner = partner(side, id) != kNoNode && !mirrors_house(side, id);
      const auto [entry, is_new] = known.try_emplace({system[id].argument, has_partner});
      if (is_new) entry->second = graph.intern(stand_in(lifetime, has_partner));
      graph[id].argument = entry->second;
      if (ignores_laws_ || is_decided_at_start(lifetime) ||
          !may_fail_at_start(lifetime, system.activation().starts_dormant(id))) {
        continue;
      }
      const Span where = system[id].where;
      const NodeId coin =
          graph.add({.argument = graph.intern(living_by(law::Fixed{Rational(1) / 2})), .where = where},
                    std::string(system.name(id)) + kAtStartMark);
      graph.add({.kind = Kind::Dependency, .argument = graph.intern(Rational(1)), .where = where}, "",
                std::array{coin, id});
    }
    Activation activation = system.activation().extended(graph.size(), {});
    return {std::move(graph), system.top(), std::move(activation)};
  }

  Both<const System*> systems_;
  bool ignores_laws_;
  Both<Index> declared_;
  std::map<Law, std::int64_t> dormant_laws_;
};

}  // namespace

std::string Rules::first_name(std::string_view second_name) const {
  if (const auto whole = first_names.find(second_name); whole != first_names.end()) return whole->second;
  const std::size_t bracket = second_name.rfind('[');
  const auto family = first_names.find(second_name.substr(0, bracket));
  return family == first_names.end() ? std::string(second_name)
                                     : family->second + std::string(second_name.substr(bracket));
}

Matched match(const System& first, const System& second, const Rules& rules) {
  if (first.has(Kind::Inspection) || second.has(Kind::Inspection))
    return match(without_inspections(first), without_inspections(second), rules);
  if (rules.first_names.empty()) return Matcher({&first, &second}, rules.ignores_laws).run();
  const System mapped = renamed(second, [&](NodeId id) {
    return second.kind(id) == Kind::Component ? rules.first_name(second.name(id))
                                              : std::string(second.name(id));
  });
  return Matcher({&first, &mapped}, rules.ignores_laws).run();
}

System with_named_relays(const System& system) {
  const auto is_relay = [&](NodeId id) {
    return system.kind(id) == Kind::Component && system.name(id).empty();
  };
  if (std::ranges::none_of(system.ids(), is_relay)) return system;
  const Parents parents(system);
  std::map<std::string, std::size_t> uses;
  return renamed(system, [&](NodeId id) {
    if (!is_relay(id)) return std::string(system.name(id));
    std::vector<std::string_view> served;
    for (const NodeId parent : parents[id]) {
      const NodeId next = system.kind(parent) == Kind::Dependency ? system.inputs(parent).back() : parent;
      served.push_back(system.name(next));
    }
    std::ranges::sort(served);
    const std::string key = fmt::format("{}{}", kRelayMark, fmt::join(served, " "));
    return fmt::format("{}{}{}", key, kRelayMark, uses[key]++);
  });
}

std::string_view written_name(std::string_view component) {
  return component.substr(0, component.find(kAtStartMark));
}

Both<std::string> contrast(std::string (*describe)(const Lifetime&, int), const Lifetime& a,
                           const Lifetime& b) {
  for (const int digits : {15, 40, BigFloat::kDigits}) {
    if (describe(a, digits) != describe(b, digits)) return {describe(a, digits), describe(b, digits)};
  }
  return {describe(a, 15), describe(b, 15) + " with other values"};
}

}  // namespace failtime::equiv
