#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace failtime::equiv {

enum class Verdict : std::uint8_t { Equivalent, Different, Unknown };
enum class Side : std::uint8_t { First, Second };

/// A gate of the surviving model that has failed inputs, but not enough of them.
struct Holdout {
  std::string gate;
  std::size_t failed, needed;
};

/// A smallest set of failures after which one model has failed and the other has not.
struct Counterexample {
  std::vector<std::string> failures;  ///< In an order in which they can happen.
  Side failed;
  std::vector<std::string> route;  ///< Gates of the failed model, from the last failure up to the top.
  std::vector<Holdout> holdouts;
  std::vector<std::string> unused;  ///< The failures that the surviving model does not know of.
};

/// A component that does not behave alike in the two models.
struct Mismatch {
  enum class Aspect : std::uint8_t { Law, Dormancy, Activation };
  std::string component;
  Aspect aspect;
  std::string first, second;       ///< What each model says.
  std::vector<std::string> after;  ///< Activation: failures after which the two part ways.
};

struct Comparison {
  Verdict verdict = Verdict::Unknown;
  std::string method;  ///< Of the proof, or why there is no verdict.
  std::size_t components = 0;
  std::optional<Counterexample> counterexample;
  std::vector<Mismatch> mismatches;
};

}  // namespace failtime::equiv
