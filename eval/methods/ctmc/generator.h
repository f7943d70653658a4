#pragma once

#include <array>
#include <span>
#include <vector>

#include "base/budget.h"
#include "base/diagnostics.h"
#include "core/system/ctmc.h"
#include "numeric/real.h"

namespace failtime::eval {

/// What a process gathers as it runs: time up, time down, and failures.
template <class Real>
struct Tally {
  Real up = 0, down = 0, failures = 0;

  void add(const Real& factor, const Tally& other) {
    up += factor * other.up;
    down += factor * other.down;
    failures += factor * other.failures;
  }
};

template <class Real>
struct Weighted {
  std::uint32_t to;
  Real weight;
};

/// A process in one number type, uniformized: it takes steps at one pace, and some of them go nowhere.
template <class Real>
class Generator {
 public:
  using Vector = std::vector<Real>;

  Generator(const Ctmc& process, const Budget& budget);

  [[nodiscard]] std::size_t size() const { return stay_.size(); }
  [[nodiscard]] const Real& pace() const { return pace_; }
  /// The least chance of a move in one step.
  [[nodiscard]] const Real& least_move() const { return least_move_; }
  [[nodiscard]] const Vector& start() const { return start_; }
  /// The chances of one step from a state.
  [[nodiscard]] std::span<const Weighted<Real>> moves(std::size_t state) const {
    return std::span(moves_).subspan(first_[state], first_[state + 1] - first_[state]);
  }
  [[nodiscard]] const Real& stay(std::size_t state) const { return stay_[state]; }
  /// What a state gathers in a unit of time.
  [[nodiscard]] const Tally<Real>& yield(std::size_t state) const { return yields_[state]; }
  [[nodiscard]] Probability<Real> chance_in(const Vector& chances) const;
  /// How many steps can be taken in reasonable time, and before rounding tells.
  [[nodiscard]] std::size_t most_steps() const;
  [[nodiscard]] EngineError too_stiff() const;

  /// The chances of the states after some time without a clock, each with its relative accuracy.
  void advance(Vector& chances, const Real& time, Tally<Real>* gathered = nullptr) const;

 private:
  void leap(Vector& chances, const Real& time, Tally<Real>* gathered) const;

  const Budget& budget_;
  Real pace_ = 0, least_move_ = 1;
  std::vector<std::size_t> first_;
  std::vector<Weighted<Real>> moves_;
  Vector stay_, start_;
  std::vector<Tally<Real>> yields_;
};

}  // namespace failtime::eval
