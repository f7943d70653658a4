#include "equiv/certificate/timeline.h"

#include <fmt/format.h>

#include <algorithm>

#include "equiv/matching.h"
#include "eval/compile/dynamic_modules.h"

namespace failtime::equiv {

using smt::call;

std::string Scenario::life(std::string_view component) {
  const std::string life = smt::symbol(fmt::format("life {}", component));
  if (declared_.insert(life).second) {
    declarations_ += fmt::format(
        "(declare-const {0} Int)\n(assert (and (<= 1 {0}) (< {0} never) (=> (= {0} now) (= probe {1}))))\n",
        life, declared_.size());
  }
  return life;
}

std::string Scenario::delay(std::string_view component) {
  const std::string delay = smt::symbol(fmt::format("delay {}", component));
  if (declared_.insert(delay).second)
    declarations_ +=
        fmt::format("(declare-const {0} Real)\n(assert (< 0.0 {0} (/ 1.0 {1}.0)))\n", delay, most_steps_ + 1);
  return delay;
}

std::string Scenario::coin(const std::string& key) {
  const std::string coin = smt::symbol("hits " + key);
  if (declared_.insert(coin).second) declarations_ += fmt::format("(declare-const {} Bool)\n", coin);
  return coin;
}

Timeline::Timeline(const System& system, std::string prefix, Scenario& scenario)
    : system_(system),
      prefix_(std::move(prefix)),
      scenario_(scenario),
      parents_(system),
      timed_(system.size()),
      restricted_(system.size()),
      claims_(system.size()),
      wakers_(system.size()) {
  survey();
  declare_all();
  for (const NodeId id : system.ids()) {
    if (!has_output(system.kind(id))) continue;
    if (timed_[id]) define_time(id);
    if (system.activation().starts_dormant(id)) define_activation(id);
    define_failed(id);
  }
  for (const NodeId id : system.ids()) define_live(id);
  keep_restrictions();
  keep_steps_apart();
}

std::string Timeline::name(std::string_view what, NodeId id) const {
  return smt::symbol(fmt::format("{} {} #{} {}", prefix_, what, index_of(id), system_.name(id)));
}

std::string Timeline::name(std::string_view what, Claim claim) const {
  return name(fmt::format("{} {}", what, claim.position), claim.gate);
}

std::string Timeline::waking(NodeId id) const {
  return system_.activation().starts_dormant(id) ? name("waking", id) : "0.0";
}

smt::Terms Timeline::times(std::span<const NodeId> ids) const {
  smt::Terms terms;
  for (const NodeId id : ids) terms.push_back(time(id));
  return terms;
}

void Timeline::declare(const std::string& symbol, std::string_view sort) {
  text_ += fmt::format("(declare-const {} {})\n", symbol, sort);
}

void Timeline::assume(const std::string& condition) { text_ += fmt::format("(assert {})\n", condition); }

/// A static gate needs a time only if something above it looks at the order.
void Timeline::survey() {
  timed_[system_.top()] = std::ranges::any_of(system_.ids(), [this](NodeId id) {
    return system_.kind(id) == Kind::Component && system_.lifetime(id).transient;
  });
  for (const NodeId id : system_.ids() | std::views::reverse) {
    const Kind kind = system_.kind(id);
    if (!is_static_gate(kind) && kind != Kind::Not) timed_[id] = true;
    for (std::size_t position = 0; const NodeId input : system_.inputs(id)) {
      timed_[input] = timed_[input] || timed_[id];
      restricted_[input] = restricted_[input] || restricted_[id] || is_restriction(kind);
      if (kind != Kind::Spare) continue;
      claims_[input].push_back({id, position});
      for (const NodeId member : system_.activation().woken_by(input))
        wakers_[member].push_back({id, position});
      ++position;
    }
  }
}

void Timeline::declare_all() {
  for (const NodeId id : system_.ids()) {
    declare(live(id), "Bool");
    if (timed_[id] && has_output(system_.kind(id))) declare(time(id), "Real");
    if (system_.activation().starts_dormant(id)) declare(waking(id), "Real");
    for (const Claim& claim : claims_[id]) {
      declare(name("needs", claim), "Real");
      declare(name("takes", claim), "Bool");
    }
  }
}

/// When a dependency, or its own chance at time 0, is first able to fail the component. Empty if never.
std::string Timeline::readiness(NodeId component) {
  const std::string own(system_.name(component));
  smt::Terms moments;
  if (const auto* fixed = std::get_if<law::Fixed>(&system_.lifetime(component).life))
    moments.push_back(fixed->probability == 1 ? "0.0" : call("ite", {scenario_.coin(own), "0.0", "end"}));
  for (const NodeId parent : parents_[component]) {
    if (system_.kind(parent) != Kind::Dependency || system_.inputs(parent).back() != component) continue;
    moments.push_back(time(system_.inputs(parent).front()));
    if (system_.probability(parent) == 1) continue;
    const std::string key = fmt::format("{}\n{}", own, system_.probability(parent).exact_text());
    const std::string coin = system_.probability(parent) == 0
                                 ? "false"
                                 : scenario_.coin(fmt::format("{}\n{}", key, coins_[key]++));
    moments.back() = call("ite", {coin, moments.back(), "end"});
  }
  if (moments.empty()) return {};
  if (is_transient(system_.lifetime(component))) {
    throw unsupported(fmt::format("no certificate can be written: {} is transient, and a dependent",
                                  system_.mention(component)),
                      "without --certificate the verdict is still given", system_.place(component));
  }
  moments = {smt::fold("earlier", moments)};
  for (const NodeId parent : parents_[component]) {
    if (restricted_[parent]) {
      throw unsupported(
          fmt::format("no certificate can be written: a restriction on {} can hold up the failure of {}",
                      system_.mention(parent), system_.mention(component)),
          "a certificate covers restrictions on such a component itself, but not on gates above it",
          system_.place(parent));
    }
    const std::span<const NodeId> inputs = system_.inputs(parent);
    if (system_.kind(parent) != Kind::Seq) continue;
    const auto last = std::ranges::find(inputs | std::views::reverse, component).base();
    for (const NodeId earlier : std::span(inputs.begin(), last)) {
      if (earlier != component) moments.push_back(time(earlier));
    }
  }
  return smt::fold("later", moments);
}

std::string Timeline::component_time(NodeId id) {
  const Lifetime& lifetime = system_.lifetime(id);
  std::string own = "end";
  if (!never_fails(lifetime) && !is_decided_at_start(lifetime)) {
    own = call("to_real", {scenario_.life(system_.name(id))});
    if (system_.waits(id) && lifetime.dormancy == 0)
      own = call("ite", {call("<", {waking(id), own}), own, "end"});
  }
  const std::string ready = readiness(id);
  if (ready.empty()) return own;
  struck_.push_back(id);
  const std::string strike = call("+", {ready, scenario_.delay(system_.name(id))});
  smt::Terms barred;
  for (const NodeId parent : parents_[id]) {
    if (system_.kind(parent) != Kind::Mutex) continue;
    if (std::ranges::count(system_.inputs(parent), id) > 1) return own;
    for (const NodeId rival : system_.inputs(parent)) {
      if (rival != id) barred.push_back(call("<", {time(rival), strike}));
    }
  }
  return call("earlier", {own, barred.empty() ? strike : call("ite", {smt::any(barred), "end", strike})});
}

std::string Timeline::order_gate_time(NodeId id) const {
  const smt::Terms inputs = times(system_.inputs(id));
  const bool is_pand = system_.kind(id) == Kind::Pand;
  if (!is_pand && system_.kind(id) != Kind::Por)
    throw unsupported("no certificate can be written for " + system_.mention(id), {}, system_.place(id));
  smt::Terms in_order;
  for (std::size_t i = 1; i < inputs.size(); ++i)
    in_order.push_back(call(system_[id].exclusive ? "<" : "<=", {inputs[is_pand ? i - 1 : 0], inputs[i]}));
  return call("ite", {smt::all(in_order), is_pand ? inputs.back() : inputs.front(), "end"});
}

/// The gate looks at each input in turn, and takes it unless it has failed or another gate was quicker.
std::string Timeline::spare_gate_time(NodeId id) {
  std::string need = "0.0";
  for (std::size_t position = 0; const NodeId input : system_.inputs(id)) {
    const Claim own = {id, position++};
    smt::Terms is_free = {call("<", {name("needs", own), time(input)})};
    for (const Claim& other : claims_[input]) {
      if (other.gate == id) continue;
      const std::string was_first =
          call(other.gate < id ? "<=" : "<", {name("needs", other), name("needs", own)});
      is_free.push_back(call("not", {call("and", {name("takes", other), was_first})}));
    }
    assume(call("=", {name("needs", own), need}));
    assume(call("=", {name("takes", own), own.position == 0 ? "true" : smt::all(is_free)}));
    need = call("ite", {name("takes", own), time(input), name("needs", own)});
  }
  return need;
}

void Timeline::define_time(NodeId id) {
  const Kind kind = system_.kind(id);
  const smt::Terms inputs = times(system_.inputs(id));
  if (!is_static_gate(kind)) {
    const std::string moment = kind == Kind::Component
                                   ? component_time(id)
                                   : (kind == Kind::Spare ? spare_gate_time(id) : order_gate_time(id));
    assume(call("=", {time(id), moment}));
  } else if (inputs.size() < system_.threshold(id)) {
    assume(call("=", {time(id), "end"}));
  } else if (kind != Kind::Vote) {
    assume(call("=", {time(id), smt::fold(kind == Kind::Or ? "earlier" : "later", inputs)}));
  } else {
    smt::Terms before;
    smt::Terms by;
    for (const std::string& input : inputs) {
      before.push_back(call("<", {input, time(id)}));
      by.push_back(call("<=", {input, time(id)}));
    }
    const std::string needed = fmt::format("{}.0", system_.threshold(id));
    assume(call("and", {call("<", {smt::count(before), needed}), call("<=", {needed, smt::count(by)})}));
  }
}

void Timeline::define_activation(NodeId id) {
  smt::Terms moments = {"end"};
  for (const Claim& claim : wakers_[id]) {
    const std::string moment = call("later", {waking(claim.gate), name("needs", claim)});
    const std::string is_in_use = call("<", {moment, time(system_.inputs(claim.gate)[claim.position])});
    moments.push_back(call("ite", {call("and", {name("takes", claim), is_in_use}), moment, "end"}));
  }
  assume(call("=", {waking(id), smt::fold("earlier", moments)}));
}

void Timeline::define_failed(NodeId id) {
  smt::Terms inputs;
  for (const NodeId input : system_.inputs(id)) inputs.push_back(failed(input));
  std::string condition = smt::any(inputs);
  if (timed_[id]) {
    condition = call("<", {time(id), "moment"});
  } else if (system_.kind(id) == Kind::Not) {
    condition = call("not", inputs);
  } else if (system_.kind(id) == Kind::Vote) {
    condition = call("<=", {fmt::format("{}.0", system_.threshold(id)), smt::count(inputs)});
  } else if (system_.kind(id) == Kind::And && !inputs.empty()) {
    condition = smt::all(inputs);
  }
  text_ += fmt::format("(define-fun {} () Bool {})\n", failed(id), condition);
}

/// Whether a spare gate has rivals, or wakes something that is seen other than through it.
bool Timeline::acts_on_others(NodeId gate) const {
  for (const NodeId input : system_.inputs(gate)) {
    if (claims_[input].size() > 1) return true;
    if (system_.activation().woken_by(input).empty()) continue;
    std::set<NodeId> below = {input, gate};
    for (std::vector<NodeId> open = {input}; !open.empty();) {
      const std::span<const NodeId> inputs = system_.inputs(open.back());
      open.pop_back();
      std::ranges::copy_if(inputs, std::back_inserter(open),
                           [&](NodeId id) { return below.insert(id).second; });
    }
    const auto is_seen_outside = [&](NodeId id) {
      return id != gate && (id == system_.top() || std::ranges::any_of(parents_[id], [&](NodeId parent) {
                              return !below.contains(parent) && (system_.kind(parent) != Kind::Dependency ||
                                                                 system_.inputs(parent).front() == id);
                            }));
    };
    if (std::ranges::any_of(below, is_seen_outside) ||
        !std::ranges::all_of(system_.activation().woken_by(input),
                             [&](NodeId id) { return below.contains(id); })) {
      return true;
    }
  }
  return false;
}

void Timeline::define_live(NodeId id) {
  const Kind kind = system_.kind(id);
  if (!has_output(kind)) {
    assume(call("=", {live(id), kind == Kind::Dependency ? live(system_.inputs(id).back()) : "true"}));
    return;
  }
  smt::Terms reasons;
  if (id == system_.top() || (kind == Kind::Spare && acts_on_others(id))) reasons.emplace_back("true");
  for (const NodeId parent : parents_[id]) {
    if (system_.kind(parent) != Kind::Dependency || system_.inputs(parent).front() == id)
      reasons.push_back(live(parent));
  }
  assume(call("=", {live(id), call("and", {call("not", {failed(id)}), smt::any(reasons)})}));
}

/// A history breaks no rule before `now`; a step that would break one at `now` is forbidden.
void Timeline::keep_restrictions() {
  smt::Terms breaches = {"end"};
  for (const NodeId id : system_.ids()) {
    const smt::Terms inputs = is_restriction(system_.kind(id)) ? times(system_.inputs(id)) : smt::Terms();
    for (std::size_t i = 1; i < inputs.size(); ++i) {
      breaches.push_back(system_.kind(id) == Kind::Seq
                             ? call("ite", {call("<", {inputs[i], inputs[i - 1]}), inputs[i], "end"})
                             : call("later", {inputs[i], smt::fold("earlier", std::span(inputs).first(i))}));
    }
    if (system_.kind(id) != Kind::Component || !system_.lifetime(id).transient ||
        never_fails(system_.lifetime(id)))
      continue;
    const std::string is_own = call("=", {time(id), call("to_real", {scenario_.life(system_.name(id))})});
    breaches.push_back(
        call("ite", {call("and", {is_own, call("<", {time(id), time(system_.top())})}), time(id), "end"}));
  }
  text_ += fmt::format("(define-fun |{} breach| () Real {})\n", prefix_, smt::fold("earlier", breaches));
  assume(fmt::format("(<= moment |{} breach|)", prefix_));
}

/// No two components fail in one step. That needs saying only where something could notice.
void Timeline::keep_steps_apart() {
  DisjointSets sets(system_.size());
  for (const NodeId id : system_.ids()) {
    for (const NodeId input : timed_[id] ? system_.inputs(id) : std::span<const NodeId>())
      sets.merge(id, input);
    for (const Claim& claim : wakers_[id]) sets.merge(id, claim.gate);
  }
  std::map<NodeId, smt::Terms> lives;
  for (const NodeId id : system_.ids()) {
    if (system_.kind(id) == Kind::Component && !never_fails(system_.lifetime(id)) &&
        !is_decided_at_start(system_.lifetime(id)))
      lives[sets.find(id)].push_back(scenario_.life(system_.name(id)));
  }
  for (const auto& [leader, terms] : lives) {
    if (terms.size() > 1) assume(call("distinct", terms));
  }
  std::map<NodeId, std::vector<NodeId>> struck;
  for (const NodeId id : struck_) {
    for (const NodeId other : struck[sets.find(id)])
      assume(call("=>", {failed(id), call("distinct", {time(id), time(other)})}));
    struck[sets.find(id)].push_back(id);
  }
}

bool Timeline::has_full_pace(NodeId component) const {
  return !system_.waits(component) && !restricted_[component] && !system_.lifetime(component).transient;
}

std::string Timeline::pace(NodeId component) const {
  const std::string unhindered = system_.waits(component)
                                     ? call("ite", {call("<", {waking(component), "moment"}), "1.0",
                                                    smt::real(system_.lifetime(component).dormancy)})
                                     : "1.0";
  return fmt::format("(ite (= |{} breach| moment) 0.0 {})", prefix_, unhindered);
}

}  // namespace failtime::equiv
