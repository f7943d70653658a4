#include "numeric/gauss_rule.h"

#include <gsl/gsl_integration.h>

#include <array>
#include <map>
#include <memory>
#include <mutex>
#include <new>

namespace failtime {
namespace {

/// The inner Lobatto nodes are those of the Gauss-Jacobi rule with both exponents 1.
std::vector<double> inner_nodes(std::size_t count) {
  // GSL's one error handler aborts, and must not be swapped among threads; but these arguments are always
  // valid.
  const std::unique_ptr<gsl_integration_fixed_workspace, decltype(&gsl_integration_fixed_free)> rule(
      gsl_integration_fixed_alloc(gsl_integration_fixed_jacobi, count, -1, 1, 1, 1),
      gsl_integration_fixed_free);
  if (!rule) throw std::bad_alloc();  // A host program may have switched the handler off.
  const std::span<const double> nodes(gsl_integration_fixed_nodes(rule.get()), count);
  return {nodes.begin(), nodes.end()};
}

template <class T>
std::vector<T> legendre_values(std::size_t count, const T& x) {
  std::vector<T> values = {T(1), x};
  for (std::size_t k = 1; k + 1 < count; ++k) {
    values.push_back((from_count<T>(2 * k + 1) * x * values[k] - from_count<T>(k) * values[k - 1]) /
                     from_count<T>(k + 1));
  }
  return values;
}

/// Newton's method takes GSL's node to the precision of `T`.
template <class T>
T polish(T x, std::size_t size) {
  for (int round = 0; round < (std::is_same_v<T, BigFloat> ? 5 : 1); ++round) {
    const std::vector<T> p = legendre_values(size, x);
    x -= (x * p[size - 1] - p[size - 2]) / (from_count<T>(size) * p[size - 1]);
  }
  return x;
}

}  // namespace

template <class T>
const GaussRule<T>& GaussRule<T>::for_digits(int digits) {
  static std::mutex mutex;
  static std::map<std::size_t, GaussRule> rules;
  const auto size = static_cast<std::size_t>(std::is_same_v<T, double> ? 20 : 12 + digits / 4 * 4);
  const std::scoped_lock lock(mutex);
  const auto known = rules.find(size);
  return known != rules.end() ? known->second : rules.emplace(size, GaussRule(size)).first->second;
}

template <class T>
GaussRule<T>::GaussRule(std::size_t size)
    : to_series_(size * size), to_values_(size * size), derivative_(size * size) {
  using Long = std::conditional_t<std::is_same_v<T, double>, long double, T>;
  const std::size_t last = size - 1;
  std::vector<Long> x = {Long(-1)};
  for (const double node : inner_nodes(size - 2)) x.push_back(polish(Long(node), size));
  x.emplace_back(1);
  std::vector<std::vector<Long>> p;
  p.reserve(size);
  for (const Long& node : x) p.push_back(legendre_values(size, node));

  for (std::size_t j = 0; j < size; ++j) {
    const Long weight = 2 / (from_count<Long>(size * last) * p[j][last] * p[j][last]);
    nodes_.push_back(static_cast<T>(x[j]));
    weights_.push_back(static_cast<T>(weight));
    rise_.push_back(from_count<T>(2 * j + 1) / from_count<T>(j + 1));
    fall_.push_back(from_count<T>(j + 1) / from_count<T>(j + 2));
    for (std::size_t k = 0; k < size; ++k) {
      to_values_[k * size + j] = static_cast<T>(p[j][k]);
      to_series_[j * size + k] =
          static_cast<T>(weight * p[j][k] * from_count<Long>(k == last ? last : 2 * k + 1) / 2);
      if (k != j) derivative_[j * size + k] = static_cast<T>(p[k][last] / (p[j][last] * (x[k] - x[j])));
    }
  }
  derivative_.back() = from_count<T>(size * last) / 4;
  derivative_.front() = -derivative_.back();
}

template <class T>
void GaussRule<T>::multiply(const std::vector<T>& columns, std::span<const T> vector,
                            std::span<T> product) const {
  const std::size_t n = size();
  // Four rows at a time stay in registers; every size is a multiple of four.
  for (std::size_t row = 0; row < n; row += 4) {
    std::array<T, 4> sums{};
    for (std::size_t column = 0; column < n; ++column) {
      for (std::size_t i = 0; i < 4; ++i) sums[i] += columns[column * n + row + i] * vector[column];
    }
    std::ranges::copy(sums, product.subspan(row).begin());
  }
}

template <class T>
T GaussRule<T>::roughness(std::span<const T> values) const {
  using std::abs;
  const std::size_t n = size();
  T last = 0;
  T before_last = 0;
  for (std::size_t j = 0; j < n; ++j) {
    const T change = values[j] - values[0];
    last += to_series_[j * n + n - 1] * change;
    before_last += to_series_[j * n + n - 2] * change;
  }
  return abs(last) + abs(before_last);
}

template <class T>
T GaussRule<T>::series_at(std::span<const T> series, const T& x) const {
  T next = 0;
  T after_next = 0;
  for (std::size_t k = size(); k-- > 0;) {
    T sum = (series[k] - fall_[k] * after_next) + rise_[k] * x * next;
    after_next = std::move(next);
    next = std::move(sum);
  }
  return next;
}

template class GaussRule<double>;
template class GaussRule<BigFloat>;

}  // namespace failtime
