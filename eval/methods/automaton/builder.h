#pragma once

#include <cstdint>
#include <unordered_map>
#include <vector>

#include "base/index_table.h"
#include "eval/methods/automaton/markov_automaton.h"
#include "numeric/interner.h"

namespace failtime::eval {

/// Collects a chain from its ends backwards, so that states that behave alike become one as they come.
class MarkovAutomatonBuilder {
 public:
  MarkovAutomatonBuilder(std::size_t outputs, bool lump);

  [[nodiscard]] std::uint32_t weight(const Rational& value) { return weights_.intern(value); }
  [[nodiscard]] double weight_value(std::uint32_t weight) const {
    return static_cast<double>(weights_.values()[weight]);
  }
  [[nodiscard]] std::uint32_t pattern(const Pattern& failed);
  /// The number of a state with these edges, which are sorted and merged in place.
  [[nodiscard]] std::uint32_t state(MarkovAutomaton::Mode mode, std::uint32_t pattern,
                                    std::vector<MarkovAutomaton::Edge>& edges);
  /// Whether an unexplored state can follow.
  [[nodiscard]] bool is_partial(std::uint32_t state) const { return partial_[state]; }
  [[nodiscard]] std::size_t bytes() const;
  /// The states that can follow `first`.
  [[nodiscard]] MarkovAutomaton finish(std::uint32_t first) &&;

 private:
  void merge_parallel(std::vector<MarkovAutomaton::Edge>& edges, bool add_weights);
  [[nodiscard]] bool only_delays(std::uint32_t pattern,
                                 const std::vector<MarkovAutomaton::Edge>& edges) const;

  bool lump_;
  MarkovAutomaton chain_;
  std::vector<bool> partial_;
  Interner<Rational> weights_;
  std::unordered_map<std::uint64_t, std::uint32_t> sums_;
  std::unordered_map<Pattern, std::uint32_t> pattern_numbers_;
  IndexTable table_;
};

}  // namespace failtime::eval
