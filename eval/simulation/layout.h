#pragma once

#include <deque>
#include <vector>

#include "eval/plan/results.h"
#include "eval/simulation/clocks.h"

namespace failtime::eval::sim {

/// A system whose failures last, or whose components have a chance for each time, made ready for sampling.
/// Its dynamic modules run from event to event, and the gates above them in lanes.
struct Layout {
  static constexpr std::uint32_t kNoModule = UINT32_MAX;

  struct Module {
    System system;
    std::vector<NodeId> single_points;
    std::vector<std::pair<NodeId, NodeId>> outputs;  ///< In the dynamic module, and in the whole.
    std::size_t number = 0;                          ///< Among all dynamic modules and pieces.
    std::vector<Module> pieces{};                    ///< If there are any, they are run in its place.
    std::vector<NodeId>
        in_module{};  ///< Of a piece: what each of its nodes is in the dynamic module. Sorted.
  };
  struct Place {
    std::uint32_t module;
    NodeId node;                         ///< In its dynamic module, if it has one.
    const Quantile* quantile = nullptr;  ///< Null if it has no age, but a chance for each time.
  };

  Layout(const System& whole, Quantiles& inverses, const Budget& limits);

  /// For each clock, the chance that it can have run out by a time. For one without an age, that it is failed
  /// then.
  [[nodiscard]] std::vector<Probability<ExtendedDouble>> chances_at(const Time& time) const;
  /// The age of a clock, given where its draw lies between 0 and 1. One without an age keeps the draw.
  [[nodiscard]] double age_of(std::uint32_t clock, double draw) const {
    return places[clock].quantile ? (*places[clock].quantile)(draw / clocks[clock].share) : draw;
  }

  System system;
  Quantiles& quantiles;
  const Budget& budget;
  bool is_monotone;
  bool may_have_choices = false;  ///< Several failures in a dynamic module can fall into one instant.
  std::size_t modules_and_pieces = 0;
  std::vector<Clock> clocks;
  std::vector<Place> places;
  std::deque<Module> modules;
  std::vector<NodeId> gates;
};

[[nodiscard]] inline double as_double(const Time& time) {
  return time ? static_cast<double>(*time) : HUGE_VAL;
}

}  // namespace failtime::eval::sim
