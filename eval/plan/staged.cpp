#include "eval/plan/staged.h"

namespace failtime::eval {
namespace {

using Form = IntegralPart::Form;

/// Past this the kinks of a sum are left to the adaptive methods; by then they are very slight.
constexpr std::size_t kMostLandmarks = 3000;

}  // namespace

template <class Real>
Staged<Real>::Staged(const IntegralPart& part, std::vector<Stage<Real>> inputs, End end, Real tolerance,
                     const Accuracy<Real>& accuracy, Doubt& doubt, const Budget& budget)
    : part_(part),
      inputs_(std::move(inputs)),
      end_(end),
      tolerance_(std::move(tolerance)),
      digits_(accuracy.digits),
      doubt_(doubt),
      budget_(budget),
      floors_(inputs_.size(), accuracy.floor),
      tables_(inputs_.size()) {
  for (std::size_t stage = floors_.size() - 1; stage-- > 0;)
    floors_[stage] = floors_[stage + 1] * floor_step(tolerance_);
  for (std::size_t stage = 0; stage < inputs_.size(); ++stage) landmarks_.push_back(landmarks_after(stage));
}

template <class Real>
std::vector<Real> Staged<Real>::landmarks_after(std::size_t stage) const {
  std::vector<Real> starts = stage == 0 ? std::vector<Real>() : landmarks_[stage - 1];
  std::vector<Real> times = starts;
  times.insert(times.end(), inputs_[stage].landmarks.begin(), inputs_[stage].landmarks.end());
  starts.emplace_back(0);
  for (const Ageing<Real>* spare : inputs_[stage].waiting) {
    if (spare->wait()) {
      times.insert(times.end(), spare->wait()->landmarks().begin(), spare->wait()->landmarks().end());
      starts.insert(starts.end(), spare->wait()->landmarks().begin(), spare->wait()->landmarks().end());
    }
    const Real dormancy = spare->wait() ? Real(0) : spare->dormancy();
    const std::vector<Real>& ages = spare->life().landmarks();
    const bool all_sums = ages.size() * starts.size() < 100 * kMostLandmarks;
    for (const Real& age : ages) {
      if (dormancy > 0) times.push_back(age / dormancy);
      for (const Real& start : std::span(starts).last(all_sums ? starts.size() : 1)) {
        if (dormancy * start <= age) times.push_back((1 - dormancy) * start + age);
      }
    }
  }
  tidy_landmarks(times);
  return times.size() > kMostLandmarks && stage > 0 && !landmarks_[stage - 1].empty() ? landmarks_[stage - 1]
                                                                                      : times;
}

template <class Real>
Mixture<Real> Staged<Real>::mixture_of(std::size_t stage, const Real& time) {
  const Stage<Real>& input = inputs_[stage];
  const auto earlier = [this, stage](const Real& s) { return interpolated(stage - 1, s); };
  const auto own = [&input](const Real& s) { return input.at(0, s); };
  Mixture<Real> mixture{earlier, input.at, landmarks_[stage - 1],
                        stage == 1 ? inputs_[0].noise + input.noise : tolerance_ + input.noise,
                        inputs_[stage - 1].typical};
  if (part_.form != Form::Standby) {
    mixture.landmarks = landmarks_[stage];
    if (part_.form == Form::Por) {
      mixture.outcome = [own](const Real& s, const Real& /*rest*/) { return swapped(own(s)); };
    } else {
      mixture.law = own;
      mixture.outcome = [earlier](const Real& s, const Real& /*rest*/) { return earlier(s); };
    }
    return mixture;
  }
  if (part_.start == IntegralPart::Start::Waiting) mixture.landmarks = landmarks_[stage];
  for (const Ageing<Real>* spare : input.waiting) {
    if (spare->wait()) {
      mixture.landmarks.insert(mixture.landmarks.end(), spare->wait()->landmarks().begin(),
                               spare->wait()->landmarks().end());
    }
    const Real saving = spare->wait() ? Real(1) : 1 - spare->dormancy();
    if (saving.is_zero()) continue;
    for (const Real& age : spare->life().landmarks()) mixture.landmarks.push_back((time - age) / saving);
  }
  return mixture;
}

template <class Real>
auto Staged<Real>::exact(std::size_t stage, const Real& time, bool own_matters) -> Outcome {
  if (stage == 0) return {inputs_[0].at(0, time), 0};
  const Mixture<Real> mixture = mixture_of(stage, time);
  const Real at_once = mixture.law(0).failed;
  Probability<Real> start = {0, 0};
  if (!at_once.is_zero()) {
    start = mixture.outcome(0, time);
    if (part_.form == Form::Pand && end_ == End::Best) start = {0, 1};
    if (part_.form == Form::Por && end_ == End::Worst) start = {1, 0};
    start = {start.failed * at_once, start.working * at_once};
  }
  const Real not_yet = mixture.law(time).working;
  const Real floor = floors_[stage] * floor_step(tolerance_);
  const Probability<Real> known = {start.failed, own_matters ? start.working : start.working + not_yet};
  const auto [value, error] = integrate(mixture, time, known, tolerance_, {digits_, floor}, budget_);
  note_error(error.failed, value.failed + known.failed, floor);
  note_error(error.working, value.working + known.working, floor);
  return {{start.failed + value.failed, start.working + value.working + not_yet},
          start.working + value.working};
}

template <class Real>
void Staged<Real>::note_error(const Real& error, const Real& value, const Real& floor) {
  if (error.is_zero()) return;
  if (value * tolerance_ < floor * 16) {
    doubt_.met_floor = true;
    if (error < floor * 1000) return;
  }
  doubt_.relative_error = std::max(doubt_.relative_error, static_cast<double>(error / value));
}

template <class Real>
Probability<Real> Staged<Real>::interpolated(std::size_t stage, const Real& time) {
  if (stage == 0) return inputs_[0].at(0, time);
  std::unique_ptr<Tabulation<Real>>& table = tables_[stage];
  if (!table) {
    table = std::make_unique<Tabulation<Real>>(
        [this, stage](const Real& t) { return exact(stage, t, false).chance; }, landmarks_[stage],
        inputs_[stage].typical, tolerance_, Accuracy<Real>{digits_, floors_[stage]});
  }
  Probability<Real> chance = table->at(time);
  doubt_.met_floor = doubt_.met_floor || table->has_dropped();
  return chance;
}

template <class Real>
std::vector<const Ageing<Real>*> Staged<Real>::waiting() const {
  std::vector<const Ageing<Real>*> all;
  if (part_.start == IntegralPart::Start::Active) return all;
  for (const Stage<Real>& input : inputs_) all.insert(all.end(), input.waiting.begin(), input.waiting.end());
  return all;
}

/// An input that starts no earlier than the whole gate is woken.
template <class Real>
Stage<Real> Staged<Real>::woken_at(std::size_t stage, const Real& waking, const Real& since) const {
  Stage<Real> input = inputs_[stage];
  input.at = [&own = inputs_[stage], waking, since](const Real& waited, const Real& worked) {
    const Real time = waited + worked;
    // Subtracting would blur a short time since the waking, on which a cold spare wholly depends.
    if (time >= (waking + since) * (1 - Real::epsilon() * 8))
      return own.at(std::max(waited, waking), std::min(worked, since));
    if (waited >= waking) return own.at(waited, worked);
    return time <= waking ? own.at(time, 0) : own.at(waking, time - waking);
  };
  input.landmarks.push_back(waking);
  for (const Ageing<Real>* spare : input.waiting) {
    const Real dormancy = spare->wait() ? Real(0) : spare->dormancy();
    for (const Real& age : spare->life().landmarks())
      input.landmarks.push_back(dormancy * waking > age ? age / dormancy : (1 - dormancy) * waking + age);
  }
  return input;
}

template <class Real>
void Staged<Real>::at(const Real& waited, const Real& worked, bool often, std::span<Real> probabilities) {
  if (part_.start == IntegralPart::Start::Cold) return after(worked, often, probabilities);
  if (part_.start == IntegralPart::Start::Active || waited.is_zero())
    return after(waited + worked, often, probabilities);
  std::vector<Stage<Real>> inputs;
  inputs.reserve(inputs_.size());
  for (std::size_t stage = 0; stage < inputs_.size(); ++stage)
    inputs.push_back(woken_at(stage, waited, worked));
  Staged(part_, std::move(inputs), end_, tolerance_, {digits_, floors_.back()}, doubt_, budget_)
      .after(waited + worked, false, probabilities);
}

template <class Real>
void Staged<Real>::after(const Real& time, bool often, std::span<Real> probabilities) {
  const std::vector<std::uint32_t>& watched = part_.watched;
  const bool single = watched.size() == 1;
  const Probability<Real> first =
      often && single ? interpolated(watched[0], time) : exact(watched[0], time, false).chance;
  probabilities[0] = first.working;
  probabilities[1] = first.failed;
  // Between two watched stages, the difference is a sum of positive terms.
  for (std::size_t i = 1; i < watched.size(); ++i) {
    probabilities[i + 1] = 0;
    for (std::size_t stage = watched[i - 1] + 1; stage <= watched[i]; ++stage) {
      const Outcome outcome = exact(stage, time, true);
      probabilities[i + 1] += outcome.own;
      probabilities[1] = outcome.chance.failed;
    }
  }
}

template class Staged<ExtendedDouble>;
template class Staged<BigFloat>;

}  // namespace failtime::eval
