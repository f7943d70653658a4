#include "eval/methods/automaton/builder.h"

#include <algorithm>
#include <utility>

#include "base/assertion.h"
#include "base/hash.h"
#include "base/narrow.h"

namespace failtime::eval {

MarkovAutomatonBuilder::MarkovAutomatonBuilder(std::size_t outputs, bool lump) : lump_(lump) {
  (void)pattern(Pattern(outputs, false));
  (void)pattern(Pattern(outputs, true));
}

std::uint32_t MarkovAutomatonBuilder::pattern(const Pattern& failed) {
  const auto [entry, is_new] = pattern_numbers_.try_emplace(failed, narrow(chain_.patterns.size()));
  if (is_new) chain_.patterns.push_back(failed);
  return entry->second;
}

void MarkovAutomatonBuilder::merge_parallel(std::vector<MarkovAutomaton::Edge>& edges, bool add_weights) {
  std::ranges::sort(edges, std::less{});
  std::size_t kept = 0;
  for (const MarkovAutomaton::Edge edge : edges) {
    if (kept == 0 || edges[kept - 1].target != edge.target) {
      edges[kept++] = edge;
    } else if (add_weights) {
      std::uint32_t& total = edges[kept - 1].weight;
      const auto [sum, is_new] = sums_.try_emplace((std::uint64_t{total} << 32U) | edge.weight);
      if (is_new) sum->second = weight(weights_.values()[total] + weights_.values()[edge.weight]);
      total = sum->second;
    }
  }
  edges.resize(kept);
}

/// Whether the last edge leads to a state that looks the same and has all the other edges.
bool MarkovAutomatonBuilder::only_delays(std::uint32_t pattern,
                                         const std::vector<MarkovAutomaton::Edge>& edges) const {
  const MarkovAutomaton::State& next = chain_.states[edges.back().target];
  return next.mode == MarkovAutomaton::Mode::Timed && next.pattern == pattern &&
         std::ranges::equal(chain_.edges_of(edges.back().target), std::span(edges).first(edges.size() - 1));
}

std::uint32_t MarkovAutomatonBuilder::state(MarkovAutomaton::Mode mode, std::uint32_t pattern,
                                            std::vector<MarkovAutomaton::Edge>& edges) {
  const bool instant = mode == MarkovAutomaton::Mode::Random || mode == MarkovAutomaton::Mode::Choice;
  if (instant) pattern = 0;
  merge_parallel(edges, mode != MarkovAutomaton::Mode::Choice);
  if (instant && edges.size() == 1) return edges.front().target;
  if (lump_ && mode == MarkovAutomaton::Mode::Timed && !edges.empty() && only_delays(pattern, edges))
    return edges.back().target;

  const std::uint32_t fresh = narrow(chain_.states.size());
  assert_that(edges.empty() || edges.back().target < fresh, "a Markov automaton has no cycle");
  if (lump_ || instant || edges.empty()) {
    std::uint64_t hash = mix(mix(1, pattern), static_cast<std::uint64_t>(mode));
    for (const MarkovAutomaton::Edge& edge : edges)
      hash = mix(hash, (std::uint64_t{edge.target} << 32U) | edge.weight);
    const std::uint32_t known = table_.find_or_add(hash, fresh, [&](std::uint32_t other) {
      return chain_.states[other].mode == mode && chain_.states[other].pattern == pattern &&
             std::ranges::equal(chain_.edges_of(other), edges);
    });
    if (known != fresh) return known;
  }
  chain_.states.push_back({mode, pattern, narrow(chain_.edges.size()), narrow(edges.size())});
  chain_.edges.insert(chain_.edges.end(), edges.begin(), edges.end());
  partial_.push_back(mode == MarkovAutomaton::Mode::Unexplored ||
                     std::ranges::any_of(edges, [this](const MarkovAutomaton::Edge& edge) {
                       return is_partial(edge.target);
                     }));
  return fresh;
}

std::size_t MarkovAutomatonBuilder::bytes() const {
  constexpr std::size_t kBytesPerEntry = 160;
  return chain_.states.size() * sizeof(MarkovAutomaton::State) +
         chain_.edges.size() * sizeof(MarkovAutomaton::Edge) + table_.bytes() +
         (sums_.size() + weights_.values().size() + chain_.patterns.size()) * kBytesPerEntry;
}

MarkovAutomaton MarkovAutomatonBuilder::finish(std::uint32_t first) && {
  std::vector<bool> reached(first + std::size_t{1});
  reached[first] = true;
  for (std::size_t state = reached.size(); state-- > 0;) {
    if (!reached[state]) continue;
    for (const MarkovAutomaton::Edge& edge : chain_.edges_of(state)) reached[edge.target] = true;
  }
  std::vector<std::uint32_t> renumbered(reached.size());
  std::uint32_t states = 0;
  std::uint32_t edges = 0;
  for (std::size_t state = 0; state < reached.size(); ++state) {
    if (!reached[state]) continue;
    MarkovAutomaton::State kept = chain_.states[state];
    kept.first_edge = edges;
    for (const MarkovAutomaton::Edge& edge : chain_.edges_of(state))
      chain_.edges[edges++] = {renumbered[edge.target], edge.weight};
    chain_.has_choices = chain_.has_choices || kept.mode == MarkovAutomaton::Mode::Choice;
    renumbered[state] = states;
    chain_.states[states++] = kept;
  }
  chain_.states.resize(states);
  chain_.edges.resize(edges);
  chain_.weights = weights_.values();
  chain_.is_partial = partial_[first];
  return std::move(chain_);
}

}  // namespace failtime::eval
