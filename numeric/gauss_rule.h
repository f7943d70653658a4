#pragma once

#include <span>
#include <vector>

#include "numeric/real.h"

namespace failtime {

/// A Gauss-Lobatto rule on [-1, 1]. Its nodes include both ends, so a step in a monotone function
/// cannot hide from it.
template <class T>
class GaussRule {
 public:
  /// The rule that suits so many digits. It is made once and lives for ever.
  static const GaussRule& for_digits(int digits);

  [[nodiscard]] std::size_t size() const { return nodes_.size(); }
  [[nodiscard]] const std::vector<T>& nodes() const { return nodes_; }
  [[nodiscard]] const std::vector<T>& weights() const { return weights_; }

  /// From values at the nodes to the Legendre series through them, and back.
  void to_series(std::span<const T> values, std::span<T> series) const {
    multiply(to_series_, values, series);
  }
  void to_values(std::span<const T> series, std::span<T> values) const {
    multiply(to_values_, series, values);
  }
  void differentiate(std::span<const T> values, std::span<T> slopes) const {
    multiply(derivative_, values, slopes);
  }
  /// How far the polynomial through the values may be from the function: its last terms.
  [[nodiscard]] T roughness(std::span<const T> values) const;
  [[nodiscard]] T series_at(std::span<const T> series, const T& x) const;

 private:
  explicit GaussRule(std::size_t size);
  void multiply(const std::vector<T>& columns, std::span<const T> vector, std::span<T> product) const;

  std::vector<T> nodes_, weights_;
  std::vector<T> to_series_, to_values_, derivative_;  // Column by column.
  std::vector<T> rise_, fall_;                         // Of Legendre's recurrence.
};

}  // namespace failtime
