#pragma once

#include <memory>

#include "core/system/ctmc.h"
#include "core/system/laws/common.h"

namespace failtime::law {

/// Failed while a Markov chain is down. If that recovers, it is no time to failure.
struct Markov {
  std::shared_ptr<const Ctmc> process;

  [[nodiscard]] Traits traits() const;
  [[nodiscard]] std::string text(int digits) const;
  [[nodiscard]] Markov mapped(const NumberMap& map) const;
  [[nodiscard]] static std::optional<Rational> mean_life() { return {}; }
  bool operator==(const Markov& other) const { return std::is_eq(*this <=> other); }
  std::strong_ordering operator<=>(const Markov& other) const {
    return process == other.process ? std::strong_ordering::equal : *process <=> *other.process;
  }
};

}  // namespace failtime::law
