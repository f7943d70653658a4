#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "numeric/rational.h"

namespace failtime::eval {

/// Which outputs of a dynamic module have failed, a bit for each.
using Pattern = std::vector<bool>;

/// The behaviour of a dynamic module as a Markov chain without cycles. Every edge leads to a lower state, and
/// the last state is the first one entered.
struct MarkovAutomaton {
  enum class Mode : std::uint8_t {
    Timed,       ///< The edges race; their weights are rates.
    Random,      ///< No time passes; the weights are probabilities.
    Choice,      ///< No time passes, and the model does not say which edge is taken.
    Unexplored,  ///< No edges are known. At worst all outputs fail at once; at best no more ever do.
  };

  struct Edge {
    std::uint32_t target;
    std::uint32_t weight;  ///< An index into `weights`.
    auto operator<=>(const Edge&) const = default;
  };

  struct State {
    Mode mode;
    std::uint32_t pattern;  ///< An index into `patterns`.
    std::uint32_t first_edge, edge_count;
  };

  [[nodiscard]] std::span<const Edge> edges_of(std::size_t state) const {
    return std::span(edges).subspan(states[state].first_edge, states[state].edge_count);
  }

  std::vector<State> states;
  std::vector<Edge> edges;
  std::vector<Rational> weights;
  std::vector<Pattern> patterns;  ///< The first has no output failed, and the second all.
  bool has_choices = false, is_partial = false;
  std::size_t explored = 0;  ///< States visited, before those that behave alike were merged.
};

}  // namespace failtime::eval
