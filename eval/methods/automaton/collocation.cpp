#include "eval/methods/automaton/collocation.h"

#include <map>

#include "base/diagnostics.h"
#include "base/sorting.h"

namespace failtime::eval {

using std::abs;
using std::exp;

template <class Real>
Collocation<Real>::Collocation(const TriangularOde<Real>& ode, Real start, const std::vector<Real>& values,
                               int digits, const Budget& budget)
    : ode_(ode),
      budget_(budget),
      rule_(GaussRule<T>::for_digits(digits)),
      n_(rule_.size()),
      tolerance_(static_cast<T>(power_of_ten<Real>(-digits - 3))),
      now_(std::move(start)),
      width_(now_ / 2),
      scales_(ode.rows.size()),
      drive_(n_),
      series_(n_ + 1),
      pivots_(n_) {
  budget.check_room(ode.rows.size() * n_ * (std::is_same_v<T, double> ? sizeof(T) : 200));
  shapes_.resize(ode.rows.size() * n_);
  for (std::size_t k = 0; k <= n_; ++k) odd_inverses_.push_back(1 / from_count<T>(2 * k + 1));
  find_shifts();
  for (std::size_t i = 0; i < values.size(); ++i)
    at_now_.push_back(values[i] * exp(shifts_[shift_of_[i]] * now_));
}

template <class Real>
void Collocation<Real>::find_shifts() {
  using Kind = typename TriangularOde<Real>::Rule;
  std::vector<Real> own;
  for (const auto& row : ode_.rows) {
    Real shift = row.rule == Kind::Decay ? row.rate : own[ode_.terms_of(row).front().row];
    for (const auto& term : ode_.terms_of(row)) {
      shift = row.rule == Kind::Smallest ? std::max(shift, own[term.row]) : std::min(shift, own[term.row]);
    }
    own.push_back(shift);
  }
  shifts_ = own;
  sort_unique(shifts_);
  for (const Real& shift : own) {
    shift_of_.push_back(static_cast<std::uint32_t>(std::lower_bound(shifts_.begin(), shifts_.end(), shift) -
                                                   shifts_.begin()));
  }
}

template <class Real>
auto Collocation<Real>::fading(std::uint32_t from_shift, std::uint32_t to_shift) -> const Fading& {
  const auto [entry, is_new] = fadings_.try_emplace((std::uint64_t{from_shift} << 32U) | to_shift);
  if (is_new) {
    const Real gap = shifts_[from_shift] - shifts_[to_shift];
    entry->second.at_start = exp(-gap * now_);
    const auto slope = static_cast<T>(std::clamp(gap * width_ / 2, Real(-300), Real(1e300)));
    for (const T& node : rule_.nodes()) entry->second.shape.push_back(exp(-slope * (node + 1)));
  }
  return entry->second;
}

template <class Real>
Real Collocation<Real>::gather(std::size_t row, const Real& factor, Real scale) {
  using Kind = typename TriangularOde<Real>::Rule;
  const Kind kind = ode_.rows[row].rule;
  const auto terms = ode_.terms_of(ode_.rows[row]);
  const auto fading_of = [&](std::uint32_t source) {
    return shift_of_[source] == shift_of_[row] ? nullptr : &fading(shift_of_[source], shift_of_[row]);
  };
  term_scales_.clear();
  for (const auto& term : terms) {
    const Fading* fades = fading_of(term.row);
    const Real size = term.weight * scales_[term.row] * (fades ? fades->at_start * factor : factor);
    scale = kind == Kind::Smallest && !term_scales_.empty() ? std::min(scale, size) : std::max(scale, size);
    term_scales_.push_back(size);
  }
  std::fill(drive_.begin(), drive_.end(), T(kind == Kind::Smallest ? 1e300 : 0));
  for (std::size_t i = 0; i < terms.size(); ++i) {
    const auto size = static_cast<T>(std::min(term_scales_[i] / scale, Real(1e100)));
    if (size < 1e-200) continue;
    drive_with(kind, size, shape_of(terms[i].row), fading_of(terms[i].row));
  }
  return scale;
}

template <class Real>
void Collocation<Real>::drive_with(typename TriangularOde<Real>::Rule kind, const T& size,
                                   std::span<const T> source, const Fading* fades) {
  using Kind = typename TriangularOde<Real>::Rule;
  const bool adds = kind == Kind::Decay || kind == Kind::Sum;
  if (adds && !fades) {
    for (std::size_t j = 0; j < n_; ++j) drive_[j] += size * source[j];
    return;
  }
  for (std::size_t j = 0; j < n_; ++j) {
    const T value = fades ? size * source[j] * fades->shape[j] : size * source[j];
    if (adds) {
      drive_[j] += value;
    } else {
      drive_[j] = kind == Kind::Largest ? std::max(drive_[j], value) : std::min(drive_[j], value);
    }
  }
}

/// In Legendre coefficients the Radau step for g' = drive - a g is a tridiagonal system. It is
/// divided through by 1 + a h / 2, which may be beyond the range of a double.
template <class Real>
void Collocation<Real>::solve_decay(std::size_t row) {
  const Real stiffness = (ode_.rows[row].rate - shifts_[shift_of_[row]]) * width_ / 2;
  const Real relief = 1 / (1 + stiffness);
  const Real start = at_now_[row] * relief;
  scales_[row] = gather(row, width_ / 2 * relief, start);
  const auto one = static_cast<T>(relief);
  const auto a = static_cast<T>(stiffness * relief);
  const std::vector<T>& odd = odd_inverses_;
  const std::size_t last = n_ - 1;

  rule_.to_series(drive_, std::span(series_).first(n_));
  std::vector<T>& g = drive_;
  g[0] = static_cast<T>(start / scales_[row]) + series_[0] - series_[1] * odd[1];
  pivots_[0] = 1;  // Held inverted.
  for (std::size_t k = 1; k <= last; ++k) {
    const T carried = a * odd[k - 1] * pivots_[k - 1];
    const T own = k == last ? series_[k] * odd[k] : -series_[k + 1] * odd[k + 1];
    g[k] = series_[k - 1] * odd[k - 1] + own - carried * g[k - 1];
    pivots_[k] = 1 / (one + (k == last ? carried + 1 : carried) * a * odd[k]);
  }
  g[last] *= pivots_[last];
  for (std::size_t k = last; k-- > 0;) g[k] = (g[k] + a * odd[k + 1] * g[k + 1]) * pivots_[k];
  rule_.to_values(g, shape_of(row));
}

template <class Real>
double Collocation<Real>::error_of(std::size_t row) const {
  const auto shape = std::span(shapes_).subspan(row * n_, n_);
  const auto [least, most] = std::minmax_element(shape.begin(), shape.end());
  if (!(*least > 0)) return 1e30;
  const T error = rule_.roughness(shape) + *most * static_cast<T>(Real::epsilon()) * 2;
  return static_cast<double>(error / (*least * tolerance_));
}

template <class Real>
double Collocation<Real>::try_panel() {
  fadings_.clear();
  double worst = 0;
  for (std::size_t row = 0; row < scales_.size() && worst <= 1; ++row) {
    budget_.check_round(row);
    const auto& equation = ode_.rows[row];
    if (equation.term_count == 0) {
      scales_[row] = at_now_[row];
      std::ranges::fill(shape_of(row), T(1));
      continue;
    }
    if (equation.rule == TriangularOde<Real>::Rule::Decay) {
      solve_decay(row);
    } else {
      scales_[row] = gather(row, Real(1), Real(0));
      std::ranges::copy(drive_, shape_of(row).begin());
    }
    worst = std::max(worst, error_of(row));
    const T end = shape_of(row).back();
    scales_[row] *= end;
    const T inverse = 1 / end;
    for (T& value : shape_of(row)) value *= inverse;
  }
  return worst;
}

template <class Real>
void Collocation<Real>::add_panel() {
  double error = 0;
  while (!((error = try_panel()) <= 1)) {
    budget_.check();
    width_ *= error > 1e4 ? 0.4 : 0.65;
    if (!(width_ > now_ * Real::epsilon() * 4))
      throw limit_reached("the Markov chain cannot be solved to this accuracy");
  }
  record_panel();
  at_now_ = scales_;
  now_ += width_;
  width_ = std::min(width_ * (error < 0.01 ? 2.2 : (error < 0.2 ? 1.5 : 1.15)), now_ * 4);
  if (panels_.size() % 16 == 0) budget_.check();
}

template <class Real>
void Collocation<Real>::record_panel() {
  std::map<std::pair<std::uint32_t, std::uint32_t>, Share> shares;
  for (std::size_t row = 0; row < scales_.size(); ++row) {
    const std::uint32_t observer = ode_.rows[row].observer;
    if (observer == TriangularOde<Real>::kUnobserved) continue;
    Share& share = shares[{observer, shift_of_[row]}];
    if (share.series.empty()) share = {observer, shift_of_[row], scales_[row], std::vector<T>(n_)};
    if (scales_[row] > share.scale * 1e30) {
      const auto ratio = static_cast<T>(share.scale / scales_[row]);
      for (T& value : share.series) value *= ratio;
      share.scale = scales_[row];
    }
    const auto size = static_cast<T>(scales_[row] / share.scale);
    for (std::size_t j = 0; j < n_; ++j) share.series[j] += size * shape_of(row)[j];
  }
  Panel& panel = panels_.emplace_back(Panel{now_, now_ + width_, {}});
  const Real negligible = Real::epsilon() * 1e-12;
  std::size_t slowest = 0;
  for (auto& [key, share] : shares) {
    if (panel.shares.empty() || panel.shares.back().observer != share.observer) {
      slowest = panel.shares.size();
    } else if (const Share& lead = panel.shares[slowest];
               share.scale * exp((shifts_[lead.shift] - shifts_[share.shift]) * now_) <
               lead.scale * negligible) {
      continue;
    }
    drive_ = share.series;
    rule_.to_series(drive_, share.series);
    panel.shares.push_back(std::move(share));
  }
}

template <class Real>
void Collocation<Real>::observe(const Real& time, std::span<Real> results) {
  while (panels_.empty() || now_ < time) add_panel();
  const Panel& panel =
      *std::partition_point(panels_.begin(), panels_.end(), [&](const Panel& p) { return p.to < time; });
  const auto position = static_cast<T>((time - panel.from) / (panel.to - panel.from) * 2 - 1);
  std::fill(results.begin(), results.end(), Real(0));
  for (const Share& share : panel.shares) {
    const Real value = share.scale * rule_.series_at(share.series, position);
    results[share.observer] +=
        shifts_[share.shift].is_zero() ? value : value * exp(-shifts_[share.shift] * time);
  }
}

template class Collocation<ExtendedDouble>;
template class Collocation<BigFloat>;

}  // namespace failtime::eval
