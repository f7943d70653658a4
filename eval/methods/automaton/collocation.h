#pragma once

#include <cstdint>
#include <span>
#include <unordered_map>
#include <vector>

#include "base/budget.h"
#include "eval/methods/automaton/triangular_ode.h"
#include "numeric/gauss_rule.h"

namespace failtime::eval {

/// Carries a cascade on from a positive time, in panels that grow geometrically, so that the cost
/// rises only with the logarithm of the ratio of the rates.
///
/// Each row is written as e^(-shift t) g(t), where the shift is the slowest rate that feeds the row.
/// Then g behaves like a polynomial, and an implicit Radau step gives it to a relative accuracy
/// however small the row has become.
template <class Real>
class Collocation {
 public:
  Collocation(const TriangularOde<Real>& ode, Real start, const std::vector<Real>& values, int digits,
              const Budget& budget);

  /// `time` is finite, and not before the start.
  void observe(const Real& time, std::span<Real> results);

 private:
  using T = Scalar<Real>;

  /// What the rows with one shift add to one observer within a panel.
  struct Share {
    std::uint32_t observer, shift;
    Real scale;
    std::vector<T> series;
  };
  struct Panel {
    Real from, to;
    std::vector<Share> shares;
  };
  /// e^(-gap t) over the present panel, where gap is the difference of two shifts.
  struct Fading {
    Real at_start;
    std::vector<T> shape;
  };

  void find_shifts();
  void add_panel();
  /// Returns the largest relative error of a row as a multiple of the tolerance, or stops once that passes 1.
  [[nodiscard]] double try_panel();
  /// Leaves the row's terms, combined by its rule, in `drive_`, and returns their scale.
  [[nodiscard]] Real gather(std::size_t row, const Real& factor, Real scale);
  void drive_with(typename TriangularOde<Real>::Rule kind, const T& size, std::span<const T> source,
                  const Fading* fades);
  void solve_decay(std::size_t row);
  [[nodiscard]] double error_of(std::size_t row) const;
  [[nodiscard]] const Fading& fading(std::uint32_t from_shift, std::uint32_t to_shift);
  [[nodiscard]] std::span<T> shape_of(std::size_t row) { return std::span(shapes_).subspan(row * n_, n_); }
  void record_panel();

  const TriangularOde<Real>& ode_;
  const Budget& budget_;
  const GaussRule<T>& rule_;
  std::size_t n_;
  T tolerance_;
  std::vector<Real> shifts_;  // The distinct ones, rising.
  std::vector<std::uint32_t> shift_of_;
  Real now_, width_;
  std::vector<Real> at_now_;  // Each row's g.
  std::vector<Real> scales_;  // Each row's g over the present panel is its scale times its shape.
  std::vector<T> shapes_, drive_, series_, pivots_, odd_inverses_;
  std::vector<Real> term_scales_;
  std::unordered_map<std::uint64_t, Fading> fadings_;
  std::vector<Panel> panels_;
};

}  // namespace failtime::eval
