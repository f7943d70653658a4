#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "numeric/rational.h"
#include "numeric/real.h"

namespace failtime::eval {

/// A computed number, in the type that it took to get it right.
class Value {
 public:
  Value() = default;
  Value(ExtendedDouble number) : number_(number) {}
  Value(const BigFloat& number) : number_(number) {}
  /// A number that is only known to be below this power of ten. It counts as zero.
  static Value below(std::int64_t exponent) {
    Value value;
    value.ceiling_ = exponent;
    return value;
  }

  [[nodiscard]] ExtendedDouble wide() const {
    return std::visit([](const auto& x) { return static_cast<ExtendedDouble>(x); }, number_);
  }
  [[nodiscard]] BigFloat precise() const {
    const auto* known = std::get_if<BigFloat>(&number_);
    return known ? *known : to_big_float(std::get<ExtendedDouble>(number_));
  }
  [[nodiscard]] bool is_precise() const { return std::holds_alternative<BigFloat>(number_); }
  /// The power of ten that it is below, if no more is known.
  [[nodiscard]] std::optional<std::int64_t> ceiling() const { return ceiling_; }
  [[nodiscard]] std::string text(int digits) const {
    return std::visit([digits](const auto& x) { return x.is_finite() ? x.text(digits) : "inf"; }, number_);
  }

 private:
  std::variant<ExtendedDouble, BigFloat> number_;
  std::optional<std::int64_t> ceiling_;
};

/// A moment; none is the end of time.
using Time = std::optional<Rational>;

/// A result at both ends of its range. They are the same unless the spread says otherwise.
template <class T>
struct Ends {
  T worst, best;
};

enum class RangeKind : std::uint8_t {
  None,
  Order,   ///< The ends are exact, for the worst and the best order of dependencies.
  Bounds,  ///< The result lies somewhere between the ends.
};

struct ProbabilityResult {
  Value reliability, unreliability;
};

struct Point {
  Time time;
  Ends<ProbabilityResult> odds;
  std::optional<ProbabilityResult>
      availability{};  ///< The chances that the top works, and that it is failed, at that time.
};

/// In the long run. A ratio of two zeros is empty.
struct SteadyStateMeasures {
  ProbabilityResult availability;
  Value frequency;
  std::optional<Value> failure_rate, mean_up_time, mean_down_time;
};

/// One distinct part of the solution, for `--explain`.
struct PartReport {
  std::string method, example, size;
  double copies, seconds;
};

/// A method that was tried on a dynamic module and did not solve it, for `--explain`.
struct DeclinedAttempt {
  std::string method, example, reason;
  double seconds;
};

struct Evaluation {
  std::string method;
  std::optional<double>
      integration_error;  ///< The estimated relative error, if numerical integration was used.
  bool timeless = false;  ///< Nothing in the model changes with time.
  std::vector<Point> points;
  RangeKind points_spread = RangeKind::None;
  bool has_first_failure = true;  ///< If not, the points have only their availability.
  std::optional<SteadyStateMeasures> uptime;
  std::optional<Ends<Value>> mttf;
  RangeKind mttf_spread = RangeKind::None;
  std::vector<PartReport> parts;
  std::vector<DeclinedAttempt> declined;
  std::vector<std::string> notes;

  [[nodiscard]] bool has_bounds() const {
    return points_spread == RangeKind::Bounds || mttf_spread == RangeKind::Bounds;
  }
};

}  // namespace failtime::eval
