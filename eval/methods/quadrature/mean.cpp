#include "eval/methods/quadrature/mean.h"

#include "base/diagnostics.h"
#include "base/limits.h"
#include "eval/methods/quadrature/scaled.h"
#include "numeric/gauss_rule.h"

namespace failtime::eval {
namespace {

constexpr int kProbeRatio = 8;

/// Panels grow geometrically from the bulk. One that starts at 0, or is narrow, is sampled evenly in
/// time; a wide one evenly in the logarithm of time.
template <class Real>
class MeanFinder {
 public:
  MeanFinder(const Survival<Real>& survival, int digits)
      : survival_(survival),
        rule_(GaussRule<Scalar<Real>>::for_digits(digits)),
        tolerance_(power_of_ten<Real>(-digits - 2)) {}

  Real run(const Budget& budget) {
    const Point origin = point(Real(0));
    if (origin.working.is_zero()) return 0;
    lay_panels(origin, budget);
    while (true) {
      Real total = 0;
      Real error = 0;
      for (const Panel& panel : panels_) {
        total += panel.value;
        error += panel.error;
      }
      if (error <= total * tolerance_) return total;
      if (panels_.size() > kMostMeanPanels) throw limit_reached("the integral for the MTTF does not settle");
      budget.check();
      budget.report("integrating for the MTTF", static_cast<double>(log(error / total) / log(tolerance_)));
      const auto worst = std::max_element(panels_.begin(), panels_.end(),
                                          [](const Panel& a, const Panel& b) { return a.error < b.error; });
      const Panel whole = std::move(*worst);
      const Point middle = point(whole.from.time.is_zero() ? whole.to.time / (whole.splits < 3 ? 4 : 256)
                                                           : sqrt(whole.from.time * whole.to.time));
      *worst = measure(whole.from, middle);
      worst->splits = whole.splits + 1;
      panels_.push_back(measure(middle, whole.to));
    }
  }

 private:
  struct Point {
    Real time, working;
    bool is_corner = false;  ///< Time 0, or a landmark.
  };
  struct Panel {
    Point from, to;
    Real value, error;
    int splits = 0;
  };

  /// From the positions of a rule, -1 to 1, to the times of a panel.
  struct Axis {
    Axis(const Real& from, const Real& to)
        : start(from),
          is_even(from.is_zero() || to < from * 5),
          half((is_even ? to - from : log(to / from)) / 2) {}

    [[nodiscard]] Real time_at(const Scalar<Real>& position) const {
      const Real offset = half * (position + 1);
      return is_even ? start + offset : start * exp(offset);
    }
    [[nodiscard]] Real integrand(const Point& at) const {
      return is_even ? at.working : at.working * at.time;
    }

    Real start;
    bool is_even;
    Real half;
  };

  Point point(const Real& time) const {
    const std::vector<Real>& landmarks = survival_.landmarks;
    return {time, survival_.at(time),
            time.is_zero() || std::binary_search(landmarks.begin(), landmarks.end(), time)};
  }

  void lay_panels(const Point& origin, const Budget& budget) {
    Point end = point(survival_.typical);
    for (Real step = 4; end.working * 1000 < origin.working; step *= step < 1e6 ? 1.5 : 1) {
      budget.check();
      end = point(end.time / step);
    }
    known_ = end.time * end.working;
    add_panels(origin, end);
    for (Real step = 3;
         end.time < survival_.horizon && end.working * survival_.horizon > known_ * tolerance_ / 1000;) {
      budget.check();
      const Point next = point(end.time * step);
      known_ = std::max(known_, next.time * next.working);
      add_panels(end, next);
      end = next;
      step *= 1.25;
    }
  }

  void add_panels(Point from, const Point& to) {
    const std::vector<Real>& landmarks = survival_.landmarks;
    for (auto cut = std::upper_bound(landmarks.begin(), landmarks.end(), from.time);
         cut != landmarks.end() && *cut < to.time; ++cut) {
      const Point next = point(*cut);
      panels_.push_back(measure(from, next));
      from = next;
    }
    panels_.push_back(measure(from, to));
  }

  Panel measure(const Point& from, const Point& to) const {
    const Real width = to.time - from.time;
    const Real bracket = width * abs(from.working - to.working);
    if (bracket * 1000 <= known_ * tolerance_)
      return {from, to, width * (from.working + to.working) / 2, bracket};

    const Axis axis(from.time, to.time);
    const std::size_t n = rule_.size();
    std::vector<Real> values(n);
    for (std::size_t j = 0; j < n; ++j)
      values[j] = axis.integrand(j == 0 ? from : (j + 1 == n ? to : point(axis.time_at(rule_.nodes()[j]))));
    const Scaled<Real> scaled(values);
    Scalar<Real> sum = 0;
    for (std::size_t j = 0; j < n; ++j) sum += rule_.weights()[j] * scaled.shape[j];
    const Real error = scaled.scale * rule_.roughness(scaled.shape) + hidden_beside(from, -1, axis, scaled) +
                       hidden_beside(to, 1, axis, scaled);
    return {from, to, axis.half * scaled.scale * sum, axis.half * error};
  }

  /// Elsewhere a quick change leaves a step that the nodes see. But where a law begins, the curves before and
  /// after it meet: `and` of a long life and a short one looks like the long one at every node. So the gap to
  /// the first node is probed on ever finer scales, until what is left of it cannot matter.
  Real hidden_beside(const Point& end, int side, const Axis& axis, const Scaled<Real>& values) const {
    if (!end.is_corner) return 0;
    std::vector<Scalar<Real>> series(rule_.size());
    rule_.to_series(values.shape, series);
    Real error = 0;
    for (Scalar<Real> gap = rule_.nodes()[1] + 1;; gap /= kProbeRatio) {
      const Scalar<Real> position = (1 - gap / kProbeRatio) * side;
      const Point probe = point(axis.time_at(position));
      error += abs(axis.integrand(probe) - values.scale * rule_.series_at(series, position)) * gap;
      if (abs((probe.time - end.time) * (probe.working - end.working)) * 10 <= known_ * tolerance_ ||
          Real(gap) < Real::epsilon())
        return error;
    }
  }

  const Survival<Real>& survival_;
  const GaussRule<Scalar<Real>>& rule_;
  Real tolerance_;
  Real known_;  // The mean is at least this.
  std::vector<Panel> panels_;
};

}  // namespace

template <class Real>
Real mean_lifetime(const Survival<Real>& survival, int digits, const Budget& budget) {
  return MeanFinder<Real>(survival, digits).run(budget);
}

template ExtendedDouble mean_lifetime(const Survival<ExtendedDouble>&, int, const Budget&);
template BigFloat mean_lifetime(const Survival<BigFloat>&, int, const Budget&);

}  // namespace failtime::eval
