#include "core/system/performance.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "base/limits.h"
#include "base/narrow.h"
#include "base/sorting.h"

namespace failtime {
namespace {

using Rule = Performance::Rule;

/// An element with levels, or a sum of the inputs of one from some position on.
struct Scale {
  Rule rule;
  NodeId element;
  std::vector<std::uint32_t> inputs{};  ///< A sum has two.
  std::vector<Rational> values{};       ///< All that it may take, rising. Found when a demand needs them.
  std::vector<NodeId> below{};          ///< For each value, the gate that fails when the level is lower.
  bool is_unlimited = false;            ///< It has no level of its own, so it has no values.
};

class LevelSplitter {
 public:
  LevelSplitter(Graph& graph, const std::map<NodeId, std::vector<Level>>& levels, Diagnostics& diagnostics,
                const Budget& budget)
      : graph_(graph), levels_(levels), diagnostics_(diagnostics), budget_(budget) {}

  Performance run(std::span<const NodeId> order, NodeId top) && {
    std::vector<NodeId> demands;
    NodeMap<bool> is_over_coins(graph_.size());
    for (const NodeId id : order) {
      if (graph_.kind(id) == Kind::Demand) demands.push_back(id);
      survey(id);
      check_order(id, is_over_coins);
    }
    if (diagnostics_.has_errors()) return {};
    while (graph_.kind(top) == Kind::Or && graph_.inputs(top).size() == 1) top = graph_.inputs(top).front();
    Performance performance = outline(graph_.kind(top) == Kind::Demand ? graph_.inputs(top).front() : top);
    for (const auto& [id, levels] : levels_) {
      if (levels.front().probability) throw_coins(id, levels);
    }
    for (const NodeId id : demands) split_demand(id);
    for (const NodeId id : order) {
      if (graph_.kind(id) == Kind::Sum) graph_[id].kind = Kind::And;
    }
    return performance;
  }

 private:
  [[nodiscard]] bool has_levels(NodeId id) const {
    const auto found = scale_of_.find(id);
    return found != scale_of_.end() && !scales_[found->second].is_unlimited;
  }

  std::uint32_t add(Scale scale) {
    scales_.push_back(std::move(scale));
    return narrow(scales_.size() - 1);
  }

  std::uint32_t scale_of(NodeId id) {
    const auto [entry, is_new] = scale_of_.try_emplace(id);
    if (is_new) entry->second = add({.rule = Rule::Switch, .element = id, .is_unlimited = true});
    return entry->second;
  }

  void survey(NodeId id) {
    const Kind kind = graph_.kind(id);
    if (const auto own = levels_.find(id); own != levels_.end()) {
      const Level& first = own->second.front();
      if (!first.probability && first.value == 0)
        diagnostics_.error(graph_[id].where, graph_.mention(id) + " has a capacity of 0",
                           "it must be above 0");
      scale_of_[id] = add({first.probability ? Rule::Given : Rule::Switch, id});
      return;
    }
    const std::span<const NodeId> inputs = graph_.inputs(id);
    const bool needs_levels = kind == Kind::Sum || kind == Kind::Demand;
    const auto is_levelled = [this](NodeId input) { return has_levels(input); };
    if (!needs_levels && std::ranges::none_of(inputs, is_levelled)) return;
    if (kind == Kind::Spare) survey_spares(id);
    if (!has_output(kind)) check_acted_on(id);
    if (!needs_levels && kind != Kind::Or && kind != Kind::And) return;
    if (const auto plain = std::ranges::find_if_not(inputs, is_levelled);
        plain != inputs.end() && kind != Kind::Or) {
      diagnostics_.error(
          graph_[id].where,
          fmt::format("{} needs the level of {}, which has none", graph_.mention(id), graph_.mention(*plain)),
          "give a component capacity= or levels=, or put it in series with one that has");
    } else if (kind == Kind::Demand && inputs.size() > 1) {
      diagnostics_.error(graph_[id].where, graph_.mention(id) + " demands of more than one input",
                         "put 'sum', 'min' or 'max' around them");
    } else if (kind == Kind::Sum) {
      std::uint32_t rest = scale_of(inputs.back());
      for (const NodeId input : inputs | std::views::reverse | std::views::drop(1))
        rest = add({Rule::Sum, id, {scale_of(input), rest}});
      scale_of_[id] = rest;
    } else if (kind != Kind::Demand) {
      Scale scale = {kind == Kind::Or ? Rule::Least : Rule::Most, id};
      for (const NodeId input : inputs) scale.inputs.push_back(scale_of(input));
      scale_of_[id] = add(std::move(scale));
    }
  }

  /// The levels of a component are drawn at once, but their coins would fail one after the other.
  void check_order(NodeId id, NodeMap<bool>& is_over_coins) {
    const auto count = std::ranges::count_if(
        graph_.inputs(id), [&](NodeId input) { return static_cast<bool>(is_over_coins[input]); });
    is_over_coins[id] = count > 0 || (levels_.contains(id) && levels_.at(id).size() > 2);
    if (count < 2 || !is_dynamic(graph_.kind(id)) || graph_.kind(id) == Kind::Dependency) return;
    diagnostics_.error(
        graph_[id].where,
        graph_.mention(id) + " sees the order of inputs that have fixed levels, and those have none",
        "use a static gate for them");
  }

  /// Only what has two states can be failed or mended from outside.
  void check_acted_on(NodeId id) {
    const Kind kind = graph_.kind(id);
    if (is_restriction(kind)) return;
    for (const NodeId input : graph_.inputs(id).subspan(kind == Kind::Dependency ? 1 : 0)) {
      if (!has_levels(input)) continue;
      const Scale& scale = scales_[scale_of_.at(input)];
      if (scale.rule == Rule::Switch && scale.element == input) continue;
      if (kind == Kind::Inspection && graph_.kind(input) != Kind::Component) continue;
      diagnostics_.error(graph_[id].where,
                         fmt::format("{} cannot act on {}, which has several levels", graph_.mention(id),
                                     graph_.mention(input)),
                         "let it act on a plain component in series with it");
    }
  }

  /// A spare gate has the level of the unit in use, which is known only if all have the same.
  void survey_spares(NodeId gate) {
    const auto capacity = [this](NodeId id) {
      const auto found = levels_.find(id);
      return found == levels_.end() || found->second.front().probability ? Rational(0)
                                                                         : found->second.front().value;
    };
    const Rational first = capacity(graph_.inputs(gate).front());
    if (first > 0 &&
        std::ranges::all_of(graph_.inputs(gate), [&](NodeId input) { return capacity(input) == first; })) {
      levels_[gate] = {{first, std::nullopt}};
      scale_of_[gate] = add({Rule::Switch, gate});
      return;
    }
    diagnostics_.error(graph_[gate].where, graph_.mention(gate) + " has no one level of performance",
                       "make its inputs components of one capacity");
  }

  [[nodiscard]] std::vector<bool> find_under(std::uint32_t root) const {
    std::vector<bool> is_under(root + std::size_t{1});
    is_under[root] = true;
    for (std::size_t i = is_under.size(); i-- > 0;) {
      for (const std::uint32_t input : scales_[i].inputs) is_under[input] = is_under[input] || is_under[i];
    }
    return is_under;
  }

  [[nodiscard]] Performance outline(NodeId top) const {
    Performance performance;
    if (!has_levels(top)) return performance;
    const std::vector<bool> is_under = find_under(scale_of_.at(top));
    std::vector<std::uint32_t> numbers(is_under.size());
    for (std::size_t i = 0; i < is_under.size(); ++i) {
      if (!is_under[i]) continue;
      numbers[i] = narrow(performance.items.size());
      Performance::Item& item =
          performance.items.emplace_back(Performance::Item{scales_[i].rule, scales_[i].element});
      if (const auto own = levels_.find(item.element); own != levels_.end()) item.levels = own->second;
      for (const std::uint32_t input : scales_[i].inputs) item.inputs.push_back(numbers[input]);
    }
    return performance;
  }

  NodeId gate(Kind kind, std::span<const NodeId> inputs, Span where) {
    if (inputs.size() == 1) return inputs.front();
    budget_.check_round(gates_);
    if (++gates_ > kMostLevelGates) throw too_many_levels(where);
    return graph_.add({.kind = kind, .where = where}, "", inputs);
  }

  [[nodiscard]] EngineError too_many_levels(Span where) const {
    return limit_reached("the sums here take too many different values to test a demand",
                         "round the levels; or remove the demand, and use 'eval --performance'",
                         graph_.sources()->locate(where));
  }

  /// Each coin stops the level at one value, if no earlier coin has stopped it at a lower one.
  void throw_coins(NodeId id, const std::vector<Level>& levels) {
    Scale& scale = scales_[scale_of_.at(id)];
    const Span where = graph_[id].where;
    const std::string name(graph_.name(id));
    Rational left = 0;
    for (const Level& level : levels) left = left + *level.probability;
    graph_[id].kind = Kind::Or;
    NodeId lower = kNever;
    for (const auto& [value, probability] : levels) {
      scale.values.push_back(value);
      scale.below.push_back(lower);
      if (scale.values.size() == levels.size() && value > 0) break;
      Lifetime chance;
      chance.life = law::Fixed{*probability / left};
      left = left - *probability;
      const Node coin = {.is_level = value > 0, .argument = graph_.intern(chance), .where = where};
      if (value == 0) graph_[id] = coin;
      lower =
          join(Kind::Or,
               {lower, value == 0 ? id : graph_.add(coin, fmt::format("{}={}", name, value.text()))}, where);
    }
  }

  void find_values(Scale& scale) {
    if (scale.rule == Rule::Switch && !scale.is_unlimited) {
      scale.values = {0, levels_.at(scale.element).front().value};
      scale.below = {kNoNode, scale.element};
    } else if (scale.rule == Rule::Sum) {
      const std::vector<Rational>& rest = scales_[scale.inputs.back()].values;
      for (const Rational& own : scales_[scale.inputs.front()].values) {
        budget_.check();
        steps_ += rest.size();
        if (steps_ > kMostLevelSteps) throw too_many_levels(graph_[scale.element].where);
        for (const Rational& other : rest) scale.values.push_back(own + other);
      }
    } else {
      for (const std::uint32_t input : scale.inputs) {
        std::ranges::copy(scales_[input].values, std::back_inserter(scale.values));
        if (scales_[input].is_unlimited) scale.values.emplace_back(0);
      }
    }
    sort_unique(scale.values);
    scale.below.resize(scale.values.size(), kNoNode);
  }

  static constexpr NodeId kNever{UINT32_MAX - 1}, kAlways{UINT32_MAX - 2};
  using Question = std::pair<std::uint32_t, std::size_t>;  // A scale, and the position of a value.

  /// What fails when a level is below `bound`. If that has no gate yet, it is asked for.
  NodeId below(std::uint32_t number, const Rational& bound, std::vector<Question>& asked) const {
    const Scale& scale = scales_[number];
    if (scale.is_unlimited) return bound > 0 ? scale.element : kNever;
    const auto position = static_cast<std::size_t>(
        std::lower_bound(scale.values.begin(), scale.values.end(), bound) - scale.values.begin());
    if (position == 0 || position == scale.values.size()) return position == 0 ? kNever : kAlways;
    if (scale.below[position] == kNoNode) asked.emplace_back(number, position);
    return scale.below[position];
  }

  NodeId join(Kind kind, std::vector<NodeId> inputs, Span where) {
    const auto [idle, deciding] = kind == Kind::Or ? std::pair(kNever, kAlways) : std::pair(kAlways, kNever);
    if (std::ranges::count(inputs, deciding) > 0) return deciding;
    std::erase(inputs, idle);
    return inputs.empty() ? idle : gate(kind, inputs, where);
  }

  /// Makes the gate, unless it has to ask for others first.
  void answer(Question question, std::vector<Question>& asked) {
    Scale& scale = scales_[question.first];
    const Rational& bound = scale.values[question.second];
    const std::size_t before = asked.size();
    const Span where = graph_[scale.element].where;
    std::vector<NodeId> parts;
    if (scale.rule != Rule::Sum) {
      for (const std::uint32_t input : scale.inputs) parts.push_back(below(input, bound, asked));
    } else {
      const std::vector<Rational>& own = scales_[scale.inputs.front()].values;
      for (std::size_t i = 0; i < own.size(); ++i) {
        parts.push_back(i + 1 < own.size() ? below(scale.inputs.front(), own[i + 1], asked) : kAlways);
        parts.push_back(below(scale.inputs.back(), bound - own[i], asked));
      }
    }
    if (asked.size() > before) return;
    if (scale.rule == Rule::Sum) {
      for (std::size_t i = 0; i < parts.size() / 2; ++i)
        parts[i] = join(Kind::And, {parts[2 * i], parts[2 * i + 1]}, where);
      parts.resize(parts.size() / 2);
    }
    scale.below[question.second] =
        join(scale.rule == Rule::Most ? Kind::And : Kind::Or, std::move(parts), where);
  }

  void split_demand(NodeId id) {
    const NodeId input = graph_.inputs(id).front();
    const std::uint32_t root = scale_of_.at(input);
    const std::vector<bool> is_under = find_under(root);
    for (std::size_t i = 0; i < is_under.size(); ++i) {
      if (is_under[i] && scales_[i].values.empty()) find_values(scales_[i]);
    }
    const Rational bound = graph_.probability(id);
    std::vector<Question> asked;
    for ((void)below(root, bound, asked); !asked.empty();) {
      if (scales_[asked.back().first].below[asked.back().second] == kNoNode) {
        answer(asked.back(), asked);
      } else {
        asked.pop_back();
      }
    }
    const NodeId unmet = below(root, bound, asked);
    if (unmet == kAlways) {
      diagnostics_.error(
          graph_[id].where,
          fmt::format("a level of {} is demanded, which {} never has", bound.text(), graph_.mention(input)),
          "lower the demand");
    }
    graph_[id] = {.kind = Kind::Or, .where = graph_[id].where};
    // A level of 0 is below any demand, so the input can stay one, and is seen to be in use.
    std::vector<NodeId> inputs;
    if (unmet != kNever && unmet != kAlways) inputs = {unmet};
    if (bound > 0 && unmet != input) inputs.push_back(input);
    graph_.set_inputs(id, inputs);
  }

  Graph& graph_;
  std::map<NodeId, std::vector<Level>> levels_;
  Diagnostics& diagnostics_;
  const Budget& budget_;
  std::vector<Scale> scales_;
  std::map<NodeId, std::uint32_t> scale_of_;
  std::size_t steps_ = 0, gates_ = 0;
};

}  // namespace

Performance split_levels(Graph& graph, std::span<const NodeId> order, NodeId top,
                         const std::map<NodeId, std::vector<Level>>& levels, Diagnostics& diagnostics,
                         const Budget& budget) {
  return LevelSplitter(graph, levels, diagnostics, budget).run(order, top);
}

}  // namespace failtime
