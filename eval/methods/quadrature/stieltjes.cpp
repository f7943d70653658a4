#include "eval/methods/quadrature/stieltjes.h"

#include <array>

#include "base/limits.h"
#include "eval/methods/quadrature/scaled.h"
#include "numeric/gauss_rule.h"

namespace failtime::eval {
namespace {

/// Works in z = ln(s / (t - s)), which spreads out both ends: there the laws have their
/// singularities, and lifetimes of very different scale have their bulk.
template <class Real>
class Integrator {
 public:
  Integrator(const Mixture<Real>& mixture, Real t, int digits)
      : mixture_(mixture), t_(std::move(t)), rule_(GaussRule<Scalar<Real>>::for_digits(digits)) {}

  Integral<Real> run(const Probability<Real>& known, const Real& tolerance, const Real& floor,
                     const Budget& budget) {
    start();
    while (true) {
      Panel total;
      for (const Panel& panel : panels_) total.add(panel);
      const Probability<Real> allowed = {(total.value.failed + known.failed) * tolerance + floor,
                                         (total.value.working + known.working) * tolerance + floor};
      const bool done = total.error.failed <= allowed.failed && total.error.working <= allowed.working;
      if (done || panels_.size() > kMostPanels || !refine(allowed, total.error)) {
        return {{std::max(total.value.failed, Real(0)), std::max(total.value.working, Real(0))},
                {total.error.failed + total.noise.failed, total.error.working + total.noise.working}};
      }
      budget.check();
    }
  }

 private:
  struct Point {
    Real z, s, rest;
    Probability<Real> law;
  };

  struct Panel {
    Point from{}, to{};
    Probability<Real> value = {0, 0}, error = {0, 0};
    Probability<Real> noise = {0, 0};  // The error that no refinement removes.

    void add(const Panel& other) {
      for (const auto part : {&Panel::value, &Panel::error, &Panel::noise}) {
        (this->*part).failed += (other.*part).failed;
        (this->*part).working += (other.*part).working;
      }
    }
  };

  Point point(const Real& z) const {
    Point result{z, Real(0), t_, {}};
    if (!z.is_finite()) {
      if (z > 0) result = {z, t_, t_.is_finite() ? Real(0) : t_, {}};
    } else if (const Real odds = exp(z); t_.is_finite()) {
      result.rest = t_ / (1 + odds);
      result.s = std::min(result.rest * odds, t_);
    } else {
      result.s = mixture_.typical * odds;
    }
    result.law = mixture_.law(result.s);
    return result;
  }

  void start() {
    std::vector<Real> cuts = {-Real::infinity(), Real(-12), Real(-4),        Real(0),
                              Real(4),           Real(12),  Real::infinity()};
    for (const Real& s : mixture_.landmarks) {
      if (s > 0 && s < t_) cuts.push_back(log(s / (t_.is_finite() ? t_ - s : mixture_.typical)));
    }
    std::sort(cuts.begin(), cuts.end());
    Point from = point(cuts.front());
    for (const Real& z : std::span(cuts).subspan(1)) {
      if (z - from.z < Real::epsilon() * 64) continue;
      Point to = point(z);
      panels_.push_back(measure(from, to));
      from = std::move(to);
    }
  }

  /// Halves the panels that hold most of the excess error. False if none can be halved.
  bool refine(const Probability<Real>& allowed, const Probability<Real>& error) {
    const auto weight = [&](const Panel& panel) {
      return (error.failed > allowed.failed ? panel.error.failed / error.failed : Real(0)) +
             (error.working > allowed.working ? panel.error.working / error.working : Real(0));
    };
    Real worst = 0;
    for (const Panel& panel : panels_) worst = std::max(worst, weight(panel));
    const std::size_t count = panels_.size();
    for (std::size_t i = 0; i < count; ++i) {
      if (weight(panels_[i]) * 16 < worst) continue;
      const Point from = panels_[i].from;
      const Point to = panels_[i].to;
      const Real z = !from.z.is_finite() ? to.z * 2 : (!to.z.is_finite() ? from.z * 2 : (from.z + to.z) / 2);
      if (!(from.z < z && z < to.z)) continue;
      const Point middle = point(z);
      panels_[i] = measure(from, middle);
      panels_.push_back(measure(middle, to));
    }
    return panels_.size() > count;
  }

  Panel measure(const Point& from, const Point& to) const {
    Panel panel{from, to};
    // Differences are taken on the side that is small, where they keep their digits.
    const bool rising = to.law.failed < from.law.working;
    const Real mass = rising ? to.law.failed - from.law.failed : from.law.working - to.law.working;
    const Real level = rising ? to.law.failed : from.law.working;
    if (level.is_zero()) return panel;
    const Real noise = mixture_.noise + Real::epsilon() * 8 * abs(log(level));
    if (from.z.is_finite() && to.z.is_finite()) {
      sample(panel, rising, noise);
      return panel;
    }
    const Probability<Real> low = mixture_.outcome(from.s, to.rest);
    const Probability<Real> high = mixture_.outcome(to.s, from.rest);
    for (const auto side : {&Probability<Real>::failed, &Probability<Real>::working}) {
      const Real spread = abs(high.*side - low.*side);
      panel.value.*side = mass * (low.*side + high.*side) / 2;
      panel.error.*side = abs(mass) * spread;
      panel.noise.*side = noise * level * (spread + (from.z.is_finite() ? low.*side : Real(0)));
    }
    return panel;
  }

  void sample(Panel& panel, bool rising, const Real& noise) const {
    const std::size_t n = rule_.size();
    std::vector<Real> law(n);
    std::array outcomes = {std::vector<Real>(n), std::vector<Real>(n)};
    const Real half = (panel.to.z - panel.from.z) / 2;
    for (std::size_t j = 0; j < n; ++j) {
      const Point at =
          j == 0 ? panel.from : (j + 1 == n ? panel.to : point(panel.from.z + half * (rule_.nodes()[j] + 1)));
      const Probability<Real> outcome = mixture_.outcome(at.s, at.rest);
      law[j] = rising ? at.law.failed : at.law.working;
      outcomes[0][j] = outcome.failed;
      outcomes[1][j] = outcome.working;
    }
    Scaled<Real> mass(law);
    const Scalar<Real> first = mass.shape.front();
    // Times are rounded too. That only shifts the result in time, but it looks like roughness.
    const Real jitter = Real::epsilon() * 8;
    const Real rise = abs(Real(mass.shape.back() - first));
    const Real law_jitter = rise.is_zero() ? rise
                                           : jitter * rise * panel.to.s /
                                                 std::max(panel.to.s - panel.from.s, jitter * panel.to.s);
    const Real roughness = Real(rule_.roughness(mass.shape)) - law_jitter;
    for (Scalar<Real>& value : mass.shape) value = rising ? value - first : first - value;
    std::vector<Scalar<Real>> slopes(n);
    rule_.differentiate(mass.shape, slopes);

    for (const auto side : {&Probability<Real>::failed, &Probability<Real>::working}) {
      const Scaled<Real> outcome(outcomes[side == &Probability<Real>::failed ? 0 : 1]);
      Scalar<Real> sum = 0;
      Real variation = 0;
      Real exposure = 0;
      for (std::size_t j = 0; j < n; ++j) {
        sum += rule_.weights()[j] * slopes[j] * outcome.shape[j];
        if (j == 0) continue;
        const Real change = abs(Real(outcome.shape[j] - outcome.shape[j - 1]));
        variation += change;
        exposure += change * (law[j] + law[j - 1]) / 2;
      }
      const Real scale = mass.scale * outcome.scale;
      const Real outcome_noise =
          outcome.scale.is_zero() ? Real(0) : noise + Real::epsilon() * 8 * abs(log(outcome.scale));
      const Real outcome_roughness =
          Real(rule_.roughness(outcome.shape)) - outcome_noise - jitter * variation / half;
      panel.value.*side = scale * sum;
      // The law is exact at both ends, so by parts its error counts only as far as the outcome varies.
      panel.error.*side = scale * (std::max(roughness - noise, Real(0)) * variation +
                                   std::max(outcome_roughness, Real(0)) * rise);
      panel.noise.*side = outcome.scale * noise * exposure;
    }
  }

  const Mixture<Real>& mixture_;
  Real t_;
  const GaussRule<Scalar<Real>>& rule_;
  std::vector<Panel> panels_;
};

}  // namespace

template <class Real>
Integral<Real> integrate(const Mixture<Real>& mixture, const Real& t, const Probability<Real>& known,
                         const Real& tolerance, const Accuracy<Real>& accuracy, const Budget& budget) {
  if (t.is_zero()) return {{0, 0}, {0, 0}};
  return Integrator<Real>(mixture, t, accuracy.digits).run(known, tolerance, accuracy.floor, budget);
}

template Integral<ExtendedDouble> integrate(const Mixture<ExtendedDouble>&, const ExtendedDouble&,
                                            const Probability<ExtendedDouble>&, const ExtendedDouble&,
                                            const Accuracy<ExtendedDouble>&, const Budget&);
template Integral<BigFloat> integrate(const Mixture<BigFloat>&, const BigFloat&, const Probability<BigFloat>&,
                                      const BigFloat&, const Accuracy<BigFloat>&, const Budget&);

}  // namespace failtime::eval
