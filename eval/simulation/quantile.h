#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <vector>

#include "base/budget.h"
#include "core/system/lifetime.h"

namespace failtime::eval::sim {

/// The inverse of a law.
class Quantile {
 public:
  /// The logarithms of an age and of the cumulative hazard there, rising.
  using Curve = std::vector<std::pair<double, double>>;

  /// The age by which a life has ended with this chance; infinite if it never has.
  [[nodiscard]] double operator()(double chance) const { return shift_ + after_shift(chance); }
  /// The chance that a life is longer; 0 below about 1e-15.
  [[nodiscard]] double survival(double age) const;
  /// The mean of the part of a life that lies past an age, to a percent or so.
  [[nodiscard]] double mean_beyond(double age) const;

 private:
  friend class Quantiles;
  enum class Form : std::uint8_t { Table, Weibull, LogNormal, Curve };

  [[nodiscard]] double after_shift(double chance) const;

  Form form_ = Form::Table;
  double shift_ = 0, scale_ = 1, power_ = 1;
  double at_once_ = 0, ever_ = 1;
  std::vector<std::pair<double, double>> rows_;  // Times and chances.
  std::shared_ptr<const Curve> curve_;
};

/// Makes each inverse once. Laws without a closed one are tabulated, to a relative 2e-6 in the cumulative
/// hazard.
class Quantiles {
 public:
  explicit Quantiles(const Budget& budget) : budget_(budget) {}
  /// Safe to call from several threads.
  [[nodiscard]] const Quantile& operator()(const Law& law);

 private:
  [[nodiscard]] Quantile invert(const Law& law);
  [[nodiscard]] std::shared_ptr<const Quantile::Curve> tabulate(const Law& law);

  const Budget& budget_;
  std::mutex mutex_;
  std::map<Law, Quantile> known_;
  std::map<Law, std::shared_ptr<const Quantile::Curve>> curves_;
};

}  // namespace failtime::eval::sim
