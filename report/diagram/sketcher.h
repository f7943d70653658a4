#pragma once

#include "analysis/importance/importance.h"
#include "equiv/final_state.h"
#include "report/diagram/sketch.h"
#include "report/diagram/subject.h"

namespace failtime::report::diagram {

/// The top's tree or diagram, the networks in it, and what acts on it from the side.
[[nodiscard]] Sketch sketch_model(const Subject& subject, const Overlay& overlay, const Budget& budget);

struct Numbers {
  std::optional<eval::Time> time;  ///< None for a model without time.
  /// Of an element of the system, at that time; empty if it cannot be had.
  std::function<std::optional<eval::Evaluation>(NodeId)> evaluate;
  std::optional<eval::Importance> importance;
};

[[nodiscard]] Sketch sketch_with_numbers(const Subject& subject, const Numbers& numbers,
                                         const Budget& budget);

[[nodiscard]] Sketch sketch_comparison(const equiv::Both<Subject>& subjects,
                                       const equiv::Comparison& comparison,
                                       const equiv::Both<equiv::FinalState>& final_states,
                                       const Budget& budget);

}  // namespace failtime::report::diagram
