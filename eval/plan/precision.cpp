#include "eval/plan/precision.h"

#include <numbers>
#include <numeric>

#include "base/assertion.h"
#include "base/diagnostics.h"

namespace failtime::eval {
namespace {

constexpr int kQuickDigits = 9, kMostWideDigits = 11, kMostWorkingDigits = BigFloat::kDigits - 8;
constexpr int kGuardDigits = 15;
constexpr double kLn10 = std::numbers::ln10;
/// Integration follows a probability down to 1e-1000, and no method follows it past the range of `BigFloat`.
constexpr double kLogLowestIntegrated = -1000 * kLn10, kLogLowest = -1e15 * kLn10;

double log_floor_for(int digits) { return -(digits + 21) * kLn10; }

template <class Real>
Real real_time(const Time& time) {
  return time ? static_cast<Real>(*time) : Real::infinity();
}

}  // namespace

PrecisionControl::PrecisionControl(const Plan& plan, End end, std::optional<int> digits, const Budget& budget,
                                   const Binding* binding)
    : plan_(plan),
      end_(end),
      budget_(budget),
      binding_(binding),
      promise_(digits > kQuickDigits - 2 ? std::pow(10.0, -*digits - 2) : 5e-10),
      first_{digits > kQuickDigits - 2 ? *digits + 2 : kQuickDigits,
             log_floor_for(std::max(kQuickDigits, digits.value_or(0)))} {
  start_quick();
  fixed_ = with_leaves({}, false);
  all_ = with_leaves(fixed_, true);
}

void PrecisionControl::start_quick() {
  quick_.emplace(plan_, end_,
                 Accuracy<ExtendedDouble>{kQuickDigits, exp(ExtendedDouble(log_floor_for(kQuickDigits)))},
                 budget_, binding_);
}

void PrecisionControl::bind(const Binding& binding) {
  const bool is_new = std::exchange(binding_, &binding) != &binding;
  if (!quick_->bind(binding) && is_new) start_quick();
  all_ = with_leaves(fixed_, true);
  error_ = 0;
}

PrecisionControl::Sensitivities PrecisionControl::with_leaves(Sensitivities found,
                                                              bool with_free_parameters) const {
  for (const PartId leaf : quick_->leaves(with_free_parameters)) {
    const Law& law = quick_->lifetime_of(leaf).life;
    found.most = std::max(found.most, sensitivity(law, std::nullopt));
    if (traits_of(law).has_kinks) found.kinked.push_back(leaf);
  }
  return found;
}

double PrecisionControl::sensitivity_at(const Time& time) const {
  double worst = all_.most;
  for (const PartId leaf : all_.kinked)
    worst = std::max(worst, sensitivity(quick_->lifetime_of(leaf).life, time));
  return worst;
}

/// `ExtendedDouble` numbers have the larger range, so they can tell an exact zero from a lost one.
bool PrecisionControl::underflows(const Time& time) {
  const Probability<ExtendedDouble> chance = quick_->at(real_time<ExtendedDouble>(time));
  const ExtendedDouble rare = std::min(chance.failed, chance.working);
  return !rare.is_zero() && rare.long_log() < kLogLowest;
}

template <class Work>
void PrecisionControl::attempt(const Demand& demand, Work work) {
  if (demand == Demand{kQuickDigits, log_floor_for(kQuickDigits)}) {
    work(*quick_);
  } else if (demand.digits <= kMostWideDigits) {
    Evaluator<ExtendedDouble> evaluator(plan_, end_, {demand.digits, exp(ExtendedDouble(demand.log_floor))},
                                        budget_, binding_);
    work(evaluator);
  } else if (demand.digits <= kMostWorkingDigits) {
    const BigFloat::Economy economy(demand.digits + kGuardDigits);
    Evaluator<BigFloat> evaluator(plan_, end_, {demand.digits, exp(BigFloat(demand.log_floor))}, budget_,
                                  binding_);
    work(evaluator);
  } else {
    throw limit_reached("the result cannot be computed to the promised accuracy",
                        "ask for fewer digits, or for other times");
  }
}

bool PrecisionControl::keeps_promise(double error, const Demand& made, Demand& next) {
  if (error <= promise_) {
    error_ = std::max(error_, error);
    return true;
  }
  const double missing = std::isfinite(error) ? std::min(std::ceil(std::log10(error / promise_)), 20.0) : 20;
  // What `ExtendedDouble` numbers lose to rounding, no tighter tolerance wins back, so they get one more try
  // at most.
  const int digits =
      made.digits + static_cast<int>(missing) + (made.digits == kQuickDigits && missing == 2 ? 0 : 1);
  next.digits =
      std::max(next.digits, made.digits == kQuickDigits ? digits : std::max(digits, kMostWideDigits + 1));
  return false;
}

template <class Real>
bool PrecisionControl::settle(Evaluator<Real>& evaluator, const Time& time, const Demand& made, Demand& next,
                              ProbabilityResult& odds) {
  const Probability<Real> chance = evaluator.at(real_time<Real>(time));
  if (!chance.failed.is_finite() || !chance.working.is_finite()) return keeps_promise(1, made, next);
  const bool failure_is_rare = chance.failed < chance.working;
  const Real& rare = failure_is_rare ? chance.failed : chance.working;
  const Real common = rare < 0.25 ? 1 - rare : (failure_is_rare ? chance.working : chance.failed);
  odds = failure_is_rare ? ProbabilityResult{common, rare} : ProbabilityResult{rare, common};
  Value& shown = failure_is_rare ? odds.unreliability : odds.reliability;

  const double log_rare =
      rare.is_zero() ? 0 : static_cast<double>(static_cast<ExtendedDouble>(rare).long_log());
  // In the end, a reliability is zero by its structure and not by its size.
  if (!time && !failure_is_rare && rare.is_zero()) return true;
  if (const Real blur = evaluator.absolute_error(); blur * 10 > rare * promise_) {
    const double log_margin = std::log(promise_ / (100 * evaluator.inexact_copies()));
    if (made.log_floor <= kLogLowestIntegrated + log_margin) {
      shown = Value::below(-1000);
      return true;
    }
    const double wanted = rare > blur * 2 ? log_rare + log_margin : 3 * made.log_floor;
    next.log_floor = std::min(
        next.log_floor, std::max(std::min(wanted, made.log_floor) - 1, kLogLowestIntegrated + log_margin));
    return false;
  }
  if (log_rare < kLogLowest || (std::is_same_v<Real, BigFloat> && rare.is_zero() && underflows(time))) {
    shown = Value::below(-1'000'000'000'000'000);
    return true;
  }
  // A small probability is a high power of ordinary ones, whose errors it multiplies.
  const double power = 1 + 1.5 * std::fabs(log_rare);
  double magnified = power * sensitivity_at(time);
  if (!all_.kinked.empty() && evaluator.inexact_copies() > 0 && !rare.is_zero()) {
    magnified +=
        std::min(8 * evaluator.nearness_to_kink(real_time<Real>(time)), 8 * all_.most * std::exp(-log_rare));
  }
  const double rounding = static_cast<double>(Real::epsilon()) * 4 * magnified;
  const bool is_settled = keeps_promise(
      rounding + evaluator.relative_error() * std::min(power, evaluator.inexact_copies()), made, next);
  assert_that(!is_settled || abs(chance.failed + chance.working - 1) < 1e-3,
              "the probabilities of failing and of working add up to 1");
  return is_settled;
}

std::vector<ProbabilityResult> PrecisionControl::at(std::span<const Time> times, bool in_lanes) {
  std::vector<ProbabilityResult> results(times.size());
  // Early times first: doubts last, and they mostly arise late.
  std::vector<std::size_t> open(times.size());
  std::iota(open.begin(), open.end(), std::size_t{0});
  const auto earlier = [&](std::size_t a, std::size_t b) {
    return times[a] && (!times[b] || *times[a] < *times[b]);
  };
  if (!std::ranges::is_sorted(open, earlier)) std::ranges::stable_sort(open, earlier);
  for (Demand demand = first_; !open.empty();) {
    Demand next = demand;
    attempt(demand, [&]<class Real>(Evaluator<Real>& evaluator) {
      const std::vector<std::size_t> due = std::exchange(open, {});
      for (std::size_t done = 0; done < due.size(); ++done) {
        budget_.report("evaluating", static_cast<double>(done) / static_cast<double>(due.size()));
        if (in_lanes && done % kLanes == 0) {
          std::vector<typename Evaluator<Real>::Lane> ahead;
          for (const std::size_t i : std::span(due).subspan(done, std::min(kLanes, due.size() - done)))
            ahead.push_back({real_time<Real>(times[i])});
          evaluator.foresee(ahead);
        }
        if (!settle(evaluator, times[due[done]], demand, next, results[due[done]])) open.push_back(due[done]);
      }
    });
    demand = next;
  }
  return results;
}

Value PrecisionControl::mean_time() {
  std::optional<Value> result;
  for (Demand demand = first_; !result;) {
    Demand next = demand;
    attempt(demand, [&]<class Real>(Evaluator<Real>& evaluator) {
      const Real mean = evaluator.mean_time();
      const Real blur = evaluator.absolute_error() * evaluator.horizon();
      const bool is_exact = !mean.is_finite() || mean.is_zero();
      if (!is_exact && blur * 10 > mean * promise_) {
        next.log_floor += static_cast<double>(log(mean * promise_ / (blur * 100)));
      } else if (is_exact ||
                 keeps_promise(evaluator.relative_error() + static_cast<double>(Real::epsilon()) * 64, demand,
                               next)) {
        result = mean;
      }
    });
    demand = next;
  }
  return *result;
}

}  // namespace failtime::eval
