#include "eval/methods/voting.h"

#include <vector>

namespace failtime::eval {
namespace {

template <class Real>
Probability<Real> either(const Probability<Real>& a, const Probability<Real>& b) {
  return {a.failed + a.working * b.failed, a.working * b.working};
}

/// Long products go through logarithms: a factor near 1 is rounded the same way each time.
template <class Real>
Probability<Real> any_failed(std::span<const Alike<Real>> groups) {
  constexpr std::size_t kShortProduct = 64;
  Probability<Real> chance;
  Real log_working = 0;
  for (const auto& [each, count] : groups) {
    if (count <= 2 && groups.size() <= kShortProduct) {
      chance = either(chance, count == 1 ? each : either(each, each));
    } else {
      log_working += log_of(each.working, each.failed) * count;
    }
  }
  return log_working.is_zero() ? chance : either(chance, from_log_working(log_working));
}

/// Entry k is the probability of k failures; the last, of `cap` or more.
template <class Real>
void binomial(const Alike<Real>& group, std::size_t cap, std::vector<Real>& counts) {
  const auto& [chance, size] = group;
  counts.assign(std::min<std::size_t>(size, cap) + 1, Real(0));
  if (size == 1) {
    counts = {chance.working, chance.failed};
  } else if (chance.working < Real::epsilon() * Real::epsilon() && log(chance.working) < -1e12) {
    counts.back() = 1;  // Powers of so small a number have no digits left to divide by.
  } else {
    const Real odds = chance.failed / chance.working;
    Real term = exp(log_of(chance.working, chance.failed) * size);
    for (std::size_t k = 0; k <= size; ++k) {
      counts[std::min(k, cap)] += term;
      term *= odds * from_count<Real>(size - k) / from_count<Real>(k + 1);
    }
  }
}

template <class Real>
Probability<Real> count_failures(std::size_t needed, std::span<const Alike<Real>> groups,
                                 const Budget& budget) {
  constexpr std::size_t kLongGroup = 1000;
  std::size_t rounds = 0;
  std::vector<Real> counts = {Real(1)};
  std::vector<Real> own;
  std::vector<Real> joint;
  for (const Alike<Real>& group : groups) {
    binomial(group, needed, own);
    joint.assign(std::min(counts.size() + own.size() - 1, needed + 1), Real(0));
    for (std::size_t i = 0; i < counts.size(); ++i) {
      if (own.size() > kLongGroup) budget.check();
      budget.check_round(rounds++);
      for (std::size_t j = 0; j < own.size(); ++j) joint[std::min(i + j, needed)] += counts[i] * own[j];
    }
    counts.swap(joint);
  }
  Real working = 0;
  for (std::size_t k = 0; k < needed; ++k) working += counts[k];
  // The sum is 1 but for the rounding that long recurrences give all terms alike.
  const Real total = working + counts[needed];
  return {counts[needed] / total, working / total};
}

}  // namespace

template <class Real>
Probability<Real> at_least(std::size_t needed, std::span<Alike<Real>> groups, const Budget& budget) {
  std::size_t total = 0;
  for (const Alike<Real>& group : groups) total += group.count;
  if (needed > total) return {};
  const std::size_t must_work = total - needed + 1;
  const bool mirrored = must_work < needed;
  if (mirrored) {
    for (Alike<Real>& group : groups) group.chance = swapped(group.chance);
  }
  const std::size_t threshold = std::min(needed, must_work);
  const Probability<Real> chance =
      threshold == 1 ? any_failed<Real>(groups) : count_failures<Real>(threshold, groups, budget);
  return mirrored ? swapped(chance) : chance;
}

template Probability<ExtendedDouble> at_least(std::size_t, std::span<Alike<ExtendedDouble>>, const Budget&);
template Probability<BigFloat> at_least(std::size_t, std::span<Alike<BigFloat>>, const Budget&);

}  // namespace failtime::eval
