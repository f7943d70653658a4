#pragma once

#include <atomic>
#include <deque>
#include <functional>
#include <memory>
#include <mutex>
#include <span>

#include "base/budget.h"
#include "base/diagnostics.h"
#include "base/limits.h"
#include "numeric/slots.h"

namespace failtime::eval {

/// Keeps what was compiled for some values of the free parameters, and compiles again only for values that
/// break the assumptions of all that it has. Those that meet them would give the same, so it does not matter
/// which thread came first.
template <class Result>
class Rebinder {
 public:
  using Compile = std::function<Result(std::span<const Rational> parameters, const Budget&)>;
  struct Bound {
    std::shared_ptr<const Result> result;
    Binding binding;
  };

  explicit Rebinder(Compile compile) : compile_(std::move(compile)) {}

  [[nodiscard]] Bound at(std::span<const Rational> values, const Budget& budget) {
    for (const std::shared_ptr<const Entries> entries = kept(); const Entry& entry : *entries) {
      if (std::optional<Binding> binding = entry.slots->bind(values))
        return {entry.result, std::move(*binding)};
    }
    ++compilations_;
    if (std::optional<Bound> bound = trace(values, budget)) return std::move(*bound);
    return {std::make_shared<const Result>(compile_(values, budget)), {}};
  }

  [[nodiscard]] std::size_t compilations() const { return compilations_; }

 private:
  struct Entry {
    std::shared_ptr<const SlotTable> slots;
    std::shared_ptr<const Result> result;
  };
  using Entries = std::deque<Entry>;

  [[nodiscard]] std::shared_ptr<const Entries> kept() {
    const std::scoped_lock lock(mutex_);
    return kept_;
  }

  /// Empty if these values need a compilation of their own: a slot is never taken for an equal constant, and
  /// the model may rest on that equality.
  [[nodiscard]] std::optional<Bound> trace(std::span<const Rational> values, const Budget& budget) {
    const auto slots = std::make_shared<SlotTable>();
    std::shared_ptr<const Result> result;
    try {
      result = std::make_shared<const Result>(compile_(slots->parameters(values), budget));
    } catch (const EngineError& refusal) {
      refusal.rethrow_if_interrupted();
      return std::nullopt;
    }
    slots->seal();
    std::optional<Binding> binding = slots->bind(values);
    if (!binding) return std::nullopt;
    if (!slots->is_rigid()) {
      const std::scoped_lock lock(mutex_);
      auto entries = std::make_shared<Entries>(*kept_);
      entries->push_front({slots, result});
      entries->resize(std::min(entries->size(), kMostKeptCompilations));
      kept_ = std::move(entries);
    }
    return Bound{std::move(result), std::move(*binding)};
  }

  Compile compile_;
  std::mutex mutex_;
  std::shared_ptr<const Entries> kept_ = std::make_shared<Entries>();  // The latest first.
  std::atomic<std::size_t> compilations_ = 0;
};

}  // namespace failtime::eval
