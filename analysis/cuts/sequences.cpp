#include "analysis/cuts/sequences.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "analysis/cuts/automaton.h"
#include "base/limits.h"
#include "base/narrow.h"
#include "base/sorting.h"

namespace failtime::eval {
namespace {

/// Goes through the sequences by length. Those with the same components are followed as one where they lead
/// to the same states, and their subsequences do too.
class SequenceFinder {
 public:
  SequenceFinder(const DynamicModule& module, bool is_monotone, const Budget& budget)
      : module_(module), is_monotone_(is_monotone), budget_(budget), automaton_(module, budget) {}

  Sequences run(std::size_t longest) && {
    const std::vector<Pattern> start = patterns_of(automaton_.start());
    if (start.size() > 1) throw refusal("depend on chance before any component has failed", "");
    result_.start = start.front();
    stages_.push_back({1, {}});
    Layer layer = {{{{}, automaton_.start(), {}}, 0}};
    for (std::size_t length = 0; length < longest && !layer.empty(); ++length) {
      Layer next;
      for (const auto& [key, stage] : layer) extend(key, stage, next);
      layer = std::move(next);
      collect(layer);
    }
    return std::move(result_);
  }

 private:
  using States = Automaton::States;
  struct Key {
    std::vector<Unit> members;
    States now, sooner;
    auto operator<=>(const Key&) const = default;
  };
  using Layer = std::map<Key, std::uint32_t>;
  struct Stage {
    Rational orders;
    std::vector<std::pair<std::uint32_t, Unit>> arrivals;
  };

  [[nodiscard]] EngineError refusal(std::string_view what, std::string hint) const {
    const NodeId output = module_.outputs.front();
    return limit_reached(fmt::format("the cut sequences of {} {}", module_.system.mention(output), what),
                         std::move(hint), module_.system.place(output));
  }
  [[nodiscard]] EngineError too_many() const {
    return refusal("are too many to find", "ask for the short ones with --max-order");
  }

  std::vector<Pattern> patterns_of(const States& states) const {
    std::vector<Pattern> patterns;
    patterns.reserve(states.size());
    for (const std::uint32_t state : states) patterns.push_back(automaton_.pattern(state));
    sort_unique(patterns);
    if (!is_monotone_) return patterns;
    const std::vector<Pattern> all = patterns;
    std::erase_if(patterns, [&](const Pattern& own) {
      return std::ranges::any_of(all,
                                 [&](const Pattern& other) { return other != own && covers(other, own); });
    });
    return patterns;
  }

  States after(const States& states, Unit unit) {
    States next;
    for (const std::uint32_t state : states)
      std::ranges::copy(automaton_.after(state, unit), std::back_inserter(next));
    return next;
  }

  void extend(const Key& key, std::uint32_t stage, Layer& layer) {
    budget_.check();
    const std::vector<Pattern> patterns = patterns_of(key.now);
    const Pattern all_failed(module_.outputs.size(), true);
    if (is_monotone_ && patterns.front() == all_failed) return;
    for (Unit unit = 0; unit < automaton_.components().size(); ++unit) {
      Key next = {key.members, after(key.now, unit), {}};
      if (next.now.empty()) continue;
      next.sooner = after(key.sooner, unit);
      next.sooner.insert(next.sooner.end(), key.sooner.begin(), key.sooner.end());
      next.sooner.insert(next.sooner.end(), key.now.begin(), key.now.end());
      sort_unique(next.sooner);
      sort_unique(next.now);
      std::erase_if(next.now,
                    [&](std::uint32_t state) { return std::ranges::binary_search(next.sooner, state); });
      if (next.now.empty() || (is_monotone_ && patterns_of(next.sooner).front() == all_failed)) continue;
      next.members.insert(std::ranges::lower_bound(next.members, unit), unit);
      const auto [entry, is_new] = layer.try_emplace(std::move(next), narrow(stages_.size()));
      if (is_new) stages_.emplace_back();
      if (stages_.size() > kMostStages) throw too_many();
      stages_[entry->second].orders = stages_[entry->second].orders + stages_[stage].orders;
      stages_[entry->second].arrivals.emplace_back(stage, unit);
    }
  }

  /// Components that fail at time 0 come before the others in any case.
  [[nodiscard]] Rational count_orders(const std::vector<Unit>& members) const {
    std::array<std::int64_t, 2> seen{};
    Rational orders = 1;
    for (const Unit unit : members) orders = orders * ++seen.at(automaton_.fails_at_start(unit) ? 1 : 0);
    return orders;
  }

  void collect(const Layer& layer) {
    std::map<std::tuple<std::vector<Unit>, std::vector<Pattern>, std::vector<Pattern>>,
             std::vector<std::uint32_t>>
        groups;
    for (const auto& [key, stage] : layer) {
      std::vector<Pattern> reached = patterns_of(key.now);
      std::vector<Pattern> sooner = patterns_of(key.sooner);
      std::erase_if(reached, [&](const Pattern& own) {
        return std::ranges::any_of(
            sooner, [&](const Pattern& other) { return is_monotone_ ? covers(other, own) : other == own; });
      });
      if (!reached.empty()) groups[{key.members, std::move(reached), std::move(sooner)}].push_back(stage);
    }
    for (const auto& [group, stages] : groups) {
      const auto& [members, reached, sooner] = group;
      Rational orders;
      for (const std::uint32_t stage : stages) orders = orders + stages_[stage].orders;
      Sequence sequence = {{}, orders != count_orders(members), reached, sooner};
      if (sequence.is_ordered) {
        for (const std::uint32_t stage : stages) list_orders(stage, sequence);
        continue;
      }
      for (const Unit unit : members) sequence.failures.push_back(automaton_.components()[unit]);
      result_.found.push_back(std::move(sequence));
    }
  }

  void list_orders(std::uint32_t last, Sequence& sequence) {
    for (std::vector<std::pair<std::uint32_t, std::size_t>> path = {{last, 0}}; !path.empty();) {
      const auto [stage, position] = path.back();
      ++path.back().second;
      if (stage == 0) {
        result_.found.push_back(sequence);
        std::ranges::reverse(result_.found.back().failures);
        if (result_.found.size() > kMostSequences) throw too_many();
      }
      if (position == stages_[stage].arrivals.size()) {
        path.pop_back();
        if (!path.empty()) sequence.failures.pop_back();
      } else {
        sequence.failures.push_back(automaton_.components()[stages_[stage].arrivals[position].second]);
        path.emplace_back(stages_[stage].arrivals[position].first, 0);
      }
    }
  }

  const DynamicModule& module_;
  bool is_monotone_;
  const Budget& budget_;
  Automaton automaton_;
  std::vector<Stage> stages_;
  Sequences result_;
};

}  // namespace

bool covers(const Pattern& whole, const Pattern& part) {
  return std::ranges::equal(whole, part, std::greater_equal{});
}

Sequences find_sequences(const DynamicModule& module, std::size_t longest, bool is_monotone,
                         const Budget& budget) {
  return SequenceFinder(module, is_monotone, budget).run(longest);
}

}  // namespace failtime::eval
