#include "dft/galileo.h"

#include <fmt/format.h>

#include <algorithm>
#include <unordered_set>

#include "base/utf8.h"
#include "core/ast/notation.h"
#include "core/system/pools.h"
#include "core/system/shape.h"
#include "dft/vocabulary.h"

namespace failtime::dft {
namespace {

constexpr int kMostWrittenDigits = 17;

class GalileoWriter {
 public:
  GalileoWriter(const System& system, Diagnostics& diagnostics)
      : system_(system), diagnostics_(diagnostics), names_(system.size()), dependents_(system.size()) {}

  std::string run() && {
    check_rivals();
    gather_dependents();
    choose_names();
    std::string gates = fmt::format("toplevel \"{}\";\n", names_[system_.top()]);
    std::string events;
    for (const NodeId id : system_.ids()) {
      if (!is_written(id)) continue;
      const bool is_component = system_.kind(id) == Kind::Component;
      const bool is_event = is_component || cannot_fail(id);
      (is_event ? events : gates) +=
          fmt::format("\"{}\" {};{}\n", names_[id],
                      is_component ? attributes(id) + upkeep(id) : (is_event ? "lambda=0 dorm=1" : gate(id)),
                      comment_on(id));
    }
    diagnostics_.throw_if_errors();
    return gates + events;
  }

 private:
  [[nodiscard]] bool cannot_fail(NodeId gate) const {
    const Kind kind = system_.kind(gate);
    return has_output(kind) &&
           system_.inputs(gate).size() < (kind == Kind::Vote ? system_.threshold(gate) : 1);
  }
  [[nodiscard]] bool is_written(NodeId id) const {
    return system_.kind(id) != Kind::Dependency || !dependents_[id].empty();
  }

  /// Galileo has no labels. Storm sees the start of a block comment even inside another comment.
  [[nodiscard]] std::string comment_on(NodeId id) const {
    std::string label = printable_line(system_.label(system_.name(id)));
    for (std::size_t at = label.find("/*"); at != std::string::npos; at = label.find("/*", at))
      label.insert(at + 1, " ");
    return label.empty() ? "" : "  // " + label;
  }

  /// The gates are written in their order, but the reader sorts them by height, and a network has grown.
  void check_rivals() {
    const std::vector<Rivals> rivals = find_rivals(system_);
    if (rivals.empty()) return;
    Graph written = static_cast<const Graph&>(system_);
    for (const NodeId id : system_.ids()) {
      if (cannot_fail(id)) written.set_inputs(id, {});
    }
    const NodeMap<std::size_t> places = places_in(order_by_height(written, diagnostics_));
    for (const auto& [first, second] : rivals) {
      if (places[first] < places[second]) continue;
      diagnostics_.error(system_[first].where,
                         fmt::format("in Galileo {} would be the higher gate, and lose a shared spare to {}",
                                     system_.mention(first), system_.mention(second)),
                         "write the network under it as series and parallel blocks");
    }
  }

  /// The certain dependencies of one name and one trigger are one statement again.
  void gather_dependents() {
    std::map<std::pair<std::string_view, NodeId>, NodeId> first;
    for (const NodeId id : system_.ids()) {
      if (system_.kind(id) != Kind::Dependency) continue;
      const std::span<const NodeId> inputs = system_.inputs(id);
      const NodeId owner = system_.probability(id) == 1
                               ? first.try_emplace({system_.name(id), inputs[0]}, id).first->second
                               : id;
      dependents_[owner].push_back(inputs[1]);
    }
  }

  void choose_names() {
    std::unordered_set<std::string> taken;
    for (const NodeId id : system_.ids()) {
      const std::string name(system_.name(id));
      if (is_written(id) && !name.empty() && name == plain_name(name) && taken.insert(name).second)
        names_[id] = name;
    }
    std::map<std::string, std::size_t> counts;
    for (const NodeId id : system_.ids()) {
      if (!is_written(id) || !names_[id].empty()) continue;
      const bool is_named = !system_.name(id).empty();
      const std::string stem =
          is_named ? plain_name(system_.name(id)) : (system_.kind(id) == Kind::Component ? "Relay" : "Gate");
      names_[id] = is_named ? stem : fmt::format("{}_{}", stem, ++counts[stem]);
      while (!taken.insert(names_[id]).second) names_[id] = fmt::format("{}_{}", stem, ++counts[stem]);
      if (is_named && system_.kind(id) == Kind::Component &&
          (names_[id] != stem || !system_.name(id).ends_with(']')))
        diagnostics_.warning(system_[id].where,
                             fmt::format("Storm cannot read the name {}, so it becomes '{}'",
                                         system_.mention(id), names_[id]));
    }
    for (const NodeId id : system_.ids()) {
      if (is_written(id)) avoid_names_of_storm(id, taken);
    }
  }

  /// Storm splits some elements, and names the parts after them with these endings.
  [[nodiscard]] std::vector<std::string> endings_of_parts(NodeId id) const {
    std::vector<std::string> endings;
    std::int64_t count = dependents_[id].size() > 1 ? std::ssize(dependents_[id]) : 0;
    if (system_.kind(id) == Kind::Component) {
      const auto* gamma = std::get_if<law::Gamma>(&system_.lifetime(id).life);
      count = gamma ? gamma->shape.integer().value_or(0) : 0;
      if (gamma || is_decided_at_start(system_.lifetime(id))) endings.emplace_back(gamma ? "_seq" : "_pdep");
    }
    for (std::int64_t part = 0; part <= count && count > 0; ++part)
      endings.push_back(fmt::format("_{}", part));
    return endings;
  }

  /// A component keeps its name, by which `equiv` pairs it.
  void avoid_names_of_storm(NodeId id, std::unordered_set<std::string>& taken) {
    const std::vector<std::string> endings = endings_of_parts(id);
    const auto clashes = [&](const std::string& name) {
      return std::ranges::any_of(endings,
                                 [&](const std::string& ending) { return taken.contains(name + ending); });
    };
    if (!clashes(names_[id])) return;
    if (system_.kind(id) == Kind::Component) {
      diagnostics_.warning(
          system_[id].where,
          fmt::format("Storm names the parts of {} after it, and such a name is taken", system_.mention(id)),
          "for Storm, give it a name with which no other begins");
      return;
    }
    while (clashes(names_[id]) || !taken.insert(names_[id]).second) names_[id] += "_dep";
  }

  std::string decimal(const Rational& number, NodeId id) {
    std::string exact = number.exact_text();
    if (exact.find('/') == std::string::npos || exact.size() <= kMostWrittenDigits) return exact;
    diagnostics_.warning(
        system_[id].where,
        fmt::format("a number here is no short fraction, and is rounded to {} digits", kMostWrittenDigits));
    return number.text(kMostWrittenDigits);
  }

  std::string gate(NodeId id) {
    const Node& node = system_[id];
    if (node.kind == Kind::Not) return refuse(id, "a negation");
    std::vector<NodeId> inputs(system_.inputs(id).begin(), system_.inputs(id).end());
    std::string text = node.kind == Kind::Vote
                           ? fmt::format("{}of{}", node.argument, inputs.size())
                           : std::string(word_for({node.kind, node.exclusive, false,
                                                   node.kind == Kind::Spare ? node.standby : Standby::Warm},
                                                  vocabulary()));
    if (node.kind == Kind::Inspection) {
      const auto& [phases, value] = system_.schedule(id);
      const std::string number = value.text(kMostWrittenDigits);
      if (Rational::parse(number) != value || number.find('e') != std::string::npos)
        return refuse(id, "an inspection whose number is no plain decimal");
      text = fmt::format("{}insp{}", phases > 0 ? std::to_string(phases) : "", number);
    }
    if (node.kind == Kind::Dependency) {
      if (system_.probability(id) != 1) text = "pdep=" + decimal(system_.probability(id), id);
      inputs.pop_back();
      inputs.insert(inputs.end(), dependents_[id].begin(), dependents_[id].end());
    }
    for (const NodeId input : inputs) text += fmt::format(" \"{}\"", names_[input]);
    return text;
  }

  std::string refuse(NodeId id, std::string_view what) {
    diagnostics_.error(system_[id].where, fmt::format("Storm's Galileo cannot say {}", what),
                       "--to dft keeps it");
    return {};
  }

  /// In DFTCalc's words, since Storm has no repair.
  std::string upkeep(NodeId id) {
    const Lifetime& lifetime = system_.lifetime(id);
    if (is_repairable(lifetime) && !std::exchange(has_repair_, true))
      diagnostics_.warning(system_[id].where, "Storm refuses repair and inspections",
                           "they are written as DFTCalc reads them");
    return (lifetime.repair > 0 ? " repair=" + decimal(lifetime.repair, id) : "") +
           (lifetime.is_inspected && lifetime.alarm > 0 ? fmt::format(" interval={}", lifetime.alarm) : "");
  }

  std::string attributes(NodeId id) {
    const Lifetime& lifetime = system_.lifetime(id);
    const bool waits = system_.activation().starts_dormant(id);
    if (lifetime.transient) return refuse(id, "that a component is transient");
    if (lifetime.share != 1) return refuse(id, "that a lifetime ends in failure only with some probability");
    if (waits && (lifetime.dormant || lifetime.dormancy > 1)) return refuse(id, describe_dormancy(lifetime));
    const std::string dormancy = " dorm=" + decimal(std::min(lifetime.dormancy, Rational(1)), id);
    const bool is_stated = waits || system_[id].dormancy_written;
    const auto pair = [&](std::string_view first, const Rational& a, std::string_view second,
                          const Rational& b) {
      if (system_.waits(id) && first != "lambda")
        diagnostics_.warning(system_[id].where,
                             "Storm solves this law in static parts only, and ignores its 'dorm'");
      return fmt::format("{}={} {}={}{}", first, decimal(a, id), second, decimal(b, id),
                         is_stated || first == "lambda" ? dormancy : "");
    };
    return std::visit(
        Overloaded{[&](const law::Fixed& l) {
                     return "prob=" + decimal(l.probability, id) +
                            (system_[id].dormancy_written ? dormancy : "");
                   },
                   [&](const law::Exponential& l) { return "lambda=" + decimal(l.rate, id) + dormancy; },
                   [&](const law::Gamma& l) {
                     return l.shape.integer() ? pair("lambda", l.rate, "phases", l.shape)
                                              : refuse(id, "a gamma law");
                   },
                   [&](const law::Weibull& l) { return pair("shape", l.shape, "rate", l.scale); },
                   [&](const law::LogNormal& l) { return pair("mean", l.mean, "stddev", l.stddev); },
                   [&](const law::Formula&) { return refuse(id, "an unavailability that is a formula"); },
                   [&](const law::Markov&) { return refuse(id, "a Markov block"); },
                   [&](const law::Shifted&) { return refuse(id, "a shifted law"); },
                   [&](const law::Opaque&) { return refuse(id, "an unknown law"); },
                   [&](const law::Table&) { return refuse(id, "a tabulated law"); }},
        lifetime.life);
  }

  const System& system_;
  Diagnostics& diagnostics_;
  NodeMap<std::string> names_;
  NodeMap<std::vector<NodeId>> dependents_;
  bool has_repair_ = false;
};

}  // namespace

std::string write_galileo(const System& system, Diagnostics& diagnostics) {
  return GalileoWriter(system, diagnostics).run();
}

}  // namespace failtime::dft
