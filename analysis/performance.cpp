#include "analysis/performance.h"

#include <fmt/format.h>

#include <map>

#include "analysis/availability.h"
#include "base/limits.h"

namespace failtime::eval {
namespace {

using Item = Performance::Item;
using LevelRule = Performance::Rule;

/// For each element that switches a level on and off, its chances at each time.
class Switches {
 public:
  Switches(const System& system, std::span<const Time> times, std::optional<int> digits, const Budget& budget)
      : system_(system),
        times_(times),
        request_{.digits = digits},
        budget_(budget),
        owners_(system.size(), kNoNode),
        renamed_(system.size(), kNoNode),
        is_static_(std::ranges::all_of(system.ids(), [&](NodeId id) {
          return has_output(system.kind(id)) && !is_dynamic(system.kind(id));
        })) {}

  const std::vector<Point>& operator()(NodeId element) {
    const bool is_alone = is_static_ && system_.kind(element) == Kind::Component;
    std::vector<NodeId> nodes = {element};
    if (!is_alone) {
      const NodeMap<bool> relevant = find_relevant(system_, element);
      nodes.clear();
      std::ranges::copy_if(system_.ids(), std::back_inserter(nodes), [&](NodeId id) { return relevant[id]; });
    }
    claim(nodes, element);
    const auto [entry, is_new] =
        known_.try_emplace({is_alone, is_alone ? system_[element].argument : index_of(element)});
    if (is_new)
      entry->second =
          evaluate_state(subsystem(system_, nodes, element, renamed_), times_, request_, budget_).points;
    for (const NodeId id : nodes) renamed_[id] = kNoNode;
    return entry->second;
  }

  void claim(std::span<const NodeId> nodes, NodeId element) {
    for (const NodeId id : nodes) {
      const NodeId other = std::exchange(owners_[id], element);
      const bool is_periodic = system_.kind(id) == Kind::Inspection && system_.schedule(id).phases == 0 &&
                               std::ranges::count(times_, Time()) > 0;
      const NodeId in_step = is_periodic ? std::exchange(clocked_, element) : kNoNode;
      if (other == kNoNode && (in_step == kNoNode || in_step == element)) continue;
      throw unsupported(fmt::format("the levels of {} and {} are tied together through {}",
                                    system_.mention(other == kNoNode ? in_step : other),
                                    system_.mention(element), system_.mention(id)),
                        "'eval --top \"demand(LEVEL, ...)\"' still gives the chance of each level",
                        system_.place(id));
    }
  }

 private:
  const System& system_;
  std::span<const Time> times_;
  Request request_;
  const Budget& budget_;
  NodeMap<NodeId> owners_, renamed_;
  bool is_static_;
  NodeId clocked_ = kNoNode;
  std::map<std::pair<bool, std::size_t>, std::vector<Point>> known_;
};

template <class Real>
class Composer {
 public:
  /// `odds` has an entry for each item, null unless it is a switch.
  Composer(const std::vector<Item>& items, std::vector<const ProbabilityResult*> odds, const Budget& budget)
      : items_(items),
        odds_(std::move(odds)),
        budget_(budget),
        uses_(items.size()),
        functions_(items.size()) {
    for (const Item& item : items) {
      for (const std::uint32_t input : item.inputs) ++uses_[input];
    }
  }

  LevelDistribution run(const Time& time) && {
    compose_from(0, 1);
    LevelDistribution result = {time, {}, {}};
    Real at_least = 0;
    Real mean = 0;
    for (const auto& [level, probability] : whole_ | std::views::reverse) {
      result.entries.push_back({level, probability, std::min(at_least += probability, Real(1))});
      mean += static_cast<Real>(level) * probability;
    }
    result.mean = mean;
    return result;
  }

 private:
  /// The coefficient of each power of z.
  using Function = std::map<Rational, Real>;
  static constexpr std::int64_t kUnlimited = -1;

  static Real real_of(const Value& value) {
    if constexpr (std::is_same_v<Real, ExtendedDouble>) {
      return value.wide();
    } else {
      return value.precise();
    }
  }

  static Rational combined(LevelRule rule, const Rational& a, const Rational& b) {
    if (rule == LevelRule::Sum) return a + b;
    return rule == LevelRule::Most || a == kUnlimited || b == kUnlimited ? std::max(a, b) : std::min(a, b);
  }

  Function function_of(std::size_t number) {
    const Item& item = items_[number];
    Function function;
    if (item.rule == LevelRule::Given) {
      for (const auto& [level, probability] : item.levels) function[level] = static_cast<Real>(*probability);
    } else if (item.rule == LevelRule::Switch) {
      function = {{0, real_of(odds_[number]->unreliability)},
                  {item.levels.empty() ? kUnlimited : item.levels.front().value,
                   real_of(odds_[number]->reliability)}};
      std::erase_if(function, [](const auto& term) { return term.second.is_zero(); });
    } else {
      function = functions_[item.inputs.front()];
      for (const std::uint32_t input : std::span(item.inputs).subspan(1))
        function = product(item.rule, function, functions_[input]);
    }
    return function;
  }

  Function product(LevelRule rule, const Function& first, const Function& second) {
    Function result;
    for (const auto& [a, chance_a] : first) {
      budget_.check();
      products_ += second.size() + 4;
      if (products_ > kMostLevelProducts && !budget_.seconds())
        throw limit_reached("the performance has too many different levels, or too many shared parts",
                            "round the levels, or allow more with --timeout");
      for (const auto& [b, chance_b] : second) result[combined(rule, a, b)] += chance_a * chance_b;
    }
    return result;
  }

  void compose_from(std::size_t first, const Real& weight) {
    constexpr std::size_t kMostShared = 200;
    for (std::size_t i = first; i < items_.size(); ++i) {
      functions_[i] = function_of(i);
      if (uses_[i] < 2 || functions_[i].size() < 2) continue;
      if (++depth_ > kMostShared) throw limit_reached("the performance has too many shared parts");
      for (const auto& [level, chance] : std::exchange(functions_[i], {})) {
        functions_[i] = {{level, Real(1)}};
        compose_from(i + 1, weight * chance);
      }
      --depth_;
      return;
    }
    for (const auto& [level, chance] : functions_.back()) whole_[level] += weight * chance;
  }

  const std::vector<Item>& items_;
  std::vector<const ProbabilityResult*> odds_;
  const Budget& budget_;
  std::vector<std::size_t> uses_;
  std::vector<Function> functions_;
  Function whole_;
  std::size_t products_ = 0, depth_ = 0;
};

}  // namespace

std::vector<LevelDistribution> find_performance(const System& system, std::span<const Time> times,
                                                std::optional<int> digits, const Budget& budget) {
  const std::vector<Item>& items = system.performance.items;
  if (items.empty()) {
    throw bad_input(
        system.mention(system.top()) + " has no levels of performance",
        "give components capacity= or levels=, and join them with sum, min, max, series or parallel",
        system.place(system.top()));
  }
  // A level is a product of many chances, whose errors add up.
  const int guard = static_cast<int>(std::log10(static_cast<double>(items.size())));
  Switches switches(system, times,
                    digits || guard > 0 ? std::optional(digits.value_or(7) + guard) : std::nullopt, budget);
  std::vector<const std::vector<Point>*> points;
  points.reserve(items.size());
  for (const Item& item : items) {
    if (item.rule == LevelRule::Given) switches.claim({&item.element, 1}, item.element);
    points.push_back(item.rule == LevelRule::Switch ? &switches(item.element) : nullptr);
  }
  std::vector<LevelDistribution> distributions;
  for (std::size_t i = 0; i < times.size(); ++i) {
    std::vector<const ProbabilityResult*> odds;
    odds.reserve(points.size());
    for (const std::vector<Point>* own : points) odds.push_back(own ? &*(*own)[i].availability : nullptr);
    distributions.push_back(digits > 9
                                ? Composer<BigFloat>(items, std::move(odds), budget).run(times[i])
                                : Composer<ExtendedDouble>(items, std::move(odds), budget).run(times[i]));
  }
  return distributions;
}

}  // namespace failtime::eval
