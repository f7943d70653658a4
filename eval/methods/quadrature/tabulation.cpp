#include "eval/methods/quadrature/tabulation.h"

namespace failtime::eval {

template <class Real>
Tabulation<Real>::Tabulation(std::function<Probability<Real>(const Real&)> law,
                             const std::vector<Real>& landmarks, Real typical, Real tolerance,
                             const Accuracy<Real>& accuracy)
    : law_(std::move(law)),
      typical_(std::move(typical)),
      tolerance_(std::move(tolerance)),
      floor_(accuracy.floor),
      rule_(GaussRule<Scalar<Real>>::for_digits(accuracy.digits)),
      root_{-Real::infinity(), Real::infinity()} {
  for (const Real& time : landmarks) {
    if (time > 0) landmarks_.push_back(log(time / typical_));
  }
  std::sort(landmarks_.begin(), landmarks_.end());
}

template <class Real>
Probability<Real> Tabulation<Real>::at(const Real& time) {
  const Real x = log(time / typical_);
  if (!x.is_finite()) return sample(x);
  Piece* piece = &root_;
  while (true) {
    if (!piece->examined) examine(*piece);
    if (!piece->left) break;
    piece = x < piece->middle ? piece->left.get() : piece->right.get();
  }
  if (piece->constant) return *piece->constant;
  if (piece->series.empty()) return law_(time);
  const Real position = (x - piece->from) / (piece->to - piece->from) * 2 - 1;
  const Real odds = exp(Real(rule_.series_at(piece->series, static_cast<Scalar<Real>>(position))));
  const Real working = 1 / (1 + odds);
  return {odds * working, working};
}

template <class Real>
const Probability<Real>& Tabulation<Real>::sample(const Real& x) {
  const auto known = ends_.find(x);
  return known != ends_.end() ? known->second : ends_.emplace(x, law_(typical_ * exp(x))).first->second;
}

template <class Real>
void Tabulation<Real>::examine(Piece& piece) {
  const bool bounded = piece.from.is_finite() && piece.to.is_finite();
  if (piece.to.is_finite() && sample(piece.to).failed < floor_) {
    has_dropped_ = has_dropped_ || !sample(piece.to).failed.is_zero();
    piece.constant = {0, 1};
  } else if (piece.from.is_finite() && sample(piece.from).working < floor_) {
    has_dropped_ = has_dropped_ || !sample(piece.from).working.is_zero();
    piece.constant = {1, 0};
  } else if (!bounded || !fit(piece)) {
    if (const std::optional<Real> middle = split_point(piece)) {
      piece.middle = *middle;
      piece.left = std::make_unique<Piece>(Piece{piece.from, *middle});
      piece.right = std::make_unique<Piece>(Piece{*middle, piece.to});
    }
  }
  piece.examined = true;
}

template <class Real>
bool Tabulation<Real>::fit(Piece& piece) {
  // The law is accurate down to a thousandth of the floor, so that a piece can straddle the floor.
  if (std::min(sample(piece.from).failed, sample(piece.to).working) * 1000 < floor_) return false;
  const auto inside = std::upper_bound(landmarks_.begin(), landmarks_.end(), piece.from);
  if (inside != landmarks_.end() && *inside < piece.to) return false;

  const std::size_t n = rule_.size();
  std::vector<Scalar<Real>> log_odds(n);
  Real largest = 0;
  for (std::size_t j = 0; j < n; ++j) {
    const Real x = piece.from + (piece.to - piece.from) / 2 * (rule_.nodes()[j] + 1);
    const Probability<Real> chance =
        j == 0 ? sample(piece.from) : (j + 1 == n ? sample(piece.to) : law_(typical_ * exp(x)));
    const Real value = log(chance.failed / chance.working);
    if (!value.is_finite()) return false;
    largest = std::max(largest, abs(value));
    log_odds[j] = static_cast<Scalar<Real>>(value);
  }
  const Real slope = abs(Real(log_odds.back() - log_odds.front())) / (piece.to - piece.from);
  if (Real(rule_.roughness(log_odds)) > tolerance_ + Real::epsilon() * 32 * (largest + slope)) return false;
  piece.series.resize(n);
  rule_.to_series(log_odds, piece.series);
  return true;
}

template <class Real>
std::optional<Real> Tabulation<Real>::split_point(const Piece& piece) const {
  const auto first = std::upper_bound(landmarks_.begin(), landmarks_.end(), piece.from);
  const auto last = std::lower_bound(first, landmarks_.end(), piece.to);
  if (first != last) return *(first + (last - first) / 2);
  if (!piece.from.is_finite() && !piece.to.is_finite()) return Real(0);
  if (!piece.from.is_finite()) return piece.to - std::max(abs(piece.to), Real(2));
  if (!piece.to.is_finite()) return piece.from + std::max(abs(piece.from), Real(2));
  if (piece.to - piece.from < 1e-9) return std::nullopt;
  return (piece.from + piece.to) / 2;
}

template class Tabulation<ExtendedDouble>;
template class Tabulation<BigFloat>;

}  // namespace failtime::eval
