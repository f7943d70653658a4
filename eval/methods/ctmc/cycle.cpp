#include "eval/methods/ctmc/cycle.h"

#include <fmt/format.h>

#include <map>

#include "base/limits.h"
#include "base/narrow.h"
#include "numeric/decimal.h"

namespace failtime::eval {
Rational common_period(const Ctmc& process) {
  const auto too_many = [] {
    return limit_reached(
        fmt::format("the periods of the inspections do not come round together within {} inspections",
                    kMostStrikes),
        "use periods with a smaller common multiple, or let 'failtime simulate' estimate it");
  };
  Rational length = process.clocks.front().period;
  for (const Ctmc::Clock& clock : process.clocks) {
    std::int64_t times = 1;
    for (; !(length * times / clock.period).integer(); ++times) {
      if (times > kMostStrikes) throw too_many();
    }
    length = length * times;
  }
  for (const Ctmc::Clock& clock : process.clocks) {
    if (length / clock.period > kMostStrikes) throw too_many();
  }
  return length;
}

template <class Real>
Cycle<Real>::Cycle(const Ctmc& process, const Generator<Real>& generator, const Budget& budget)
    : process_(process), generator_(generator), budget_(budget), length_(common_period(process)) {
  for (std::size_t clock = 0; clock < process.clocks.size(); ++clock) {
    const Rational& period = process.clocks[clock].period;
    for (std::int64_t count = 1; count <= (length_ / period).integer(); ++count)
      strikes_.emplace_back(period * count, clock);
  }
  std::sort(strikes_.begin(), strikes_.end());
}

template <class Real>
void Cycle<Real>::run(Vector& chances, const Rational& until, Tally<Real>* gathered) const {
  Rational now = 0;
  for (const auto& [time, clock] : strikes_) {
    if (time > until) break;
    budget_.check();
    generator_.advance(chances, static_cast<Real>(time - std::exchange(now, time)), gathered);
    const Vector before = std::exchange(chances, Vector(chances.size()));
    for (std::size_t state = 0; state < before.size(); ++state) {
      const std::uint32_t next = process_.clocks[clock].next[state];
      chances[next] += before[state];
      if (gathered && process_.down[next] > process_.down[state]) gathered->failures += before[state];
    }
  }
  generator_.advance(chances, static_cast<Real>(until - now), gathered);
}

template <class Real>
void Cycle<Real>::find_passages() {
  if (!passages_.empty()) return;
  std::map<std::size_t, std::uint32_t> numbers;
  const auto moves_to = [&](const Vector& chances) {
    std::vector<Weighted<Real>> moves;
    for (std::size_t state = 0; state < chances.size(); ++state) {
      if (chances[state].is_zero()) continue;
      const auto [entry, is_new] = numbers.try_emplace(state, states_.size());
      if (is_new) states_.push_back(narrow(state));
      moves.push_back({entry->second, chances[state]});
    }
    return moves;
  };
  Passage<Real> from_start = {moves_to(generator_.start()), {}};
  const Real steps = static_cast<Real>(length_) * generator_.pace() + from_count<Real>(20 * strikes_.size());
  while (passages_.size() < states_.size()) {
    if (!budget_.seconds() && generator_.size() > kMostSquaredStates &&
        steps * from_count<Real>(states_.size() * generator_.size()) > 5e8)
      throw generator_.too_stiff();
    Vector chances(generator_.size());
    chances[states_[passages_.size()]] = 1;
    Tally<Real> gathered;
    run(chances, length_, &gathered);
    passages_.push_back({moves_to(chances), gathered});
  }
  passages_.push_back(std::move(from_start));
}

template <class Real>
void Cycle<Real>::repeat(Vector& chances, const Rational& cycles) {
  find_passages();
  const auto spread = [](const Real& factor, const Passage<Real>& passage, Vector& into) {
    for (const auto& [to, chance] : passage.moves) into[to] += factor * chance;
  };
  Vector own(states_.size());
  spread(1, passages_.back(), own);
  if (states_.size() <= kMostSquaredStates) {
    if (!squaring_) {
      typename MatrixSquaring<Real>::Matrix matrix(states_.size(), Vector(states_.size()));
      for (std::size_t i = 0; i < matrix.size(); ++i) spread(1, passages_[i], matrix[i]);
      squaring_.emplace(std::move(matrix), budget_);
    }
    (void)squaring_->climb(own, static_cast<Real>(cycles));
  } else {
    if (cycles > static_cast<std::int64_t>(generator_.most_steps() / 100)) throw generator_.too_stiff();
    for (std::int64_t count = 0; count < cycles; ++count) {
      budget_.check();
      const Vector before = std::exchange(own, Vector(own.size()));
      for (std::size_t i = 0; i < before.size(); ++i) spread(before[i], passages_[i], own);
    }
  }
  chances.assign(chances.size(), Real(0));
  for (std::size_t i = 0; i < own.size(); ++i) chances[states_[i]] = own[i];
}

template <class Real>
Probability<Real> Cycle<Real>::at(const Rational& time) {
  Vector chances = generator_.start();
  // A time such as 1/3 has been rounded, and is taken to be that of a strike so near.
  const Rational slack =
      time * as_asked(Real::epsilon() * 32) + time * pow(Rational(10), 11 - BigFloat::kDigits);
  const Rational cycles = floor((time + slack) / length_);
  if (cycles > 0) repeat(chances, cycles);
  Rational rest = time - cycles * length_;
  if (rest <= slack) rest = 0;
  for (const auto& [strike, clock] : strikes_) {
    if (strike - slack <= rest && rest <= strike + slack && rest > 0) rest = strike;
  }
  run(chances, rest, nullptr);
  return generator_.chance_in(chances);
}

template <class Real>
std::optional<LongRun<Real>> Cycle<Real>::long_run() {
  find_passages();
  return eliminate(passages_, budget_);
}

template class Cycle<ExtendedDouble>;
template class Cycle<BigFloat>;

}  // namespace failtime::eval
