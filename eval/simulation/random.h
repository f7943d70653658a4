#pragma once

#include <Random123/philox.h>

#include <cmath>
#include <cstdint>

namespace failtime::eval::sim {

/// What tells the random numbers of one run from those of all others.
struct Stream {
  std::uint64_t seed, run;
};

/// The random numbers of one sample. They follow from its number alone, whichever thread or process draws it.
class Random {
 public:
  using result_type = std::uint64_t;

  Random(Stream stream, std::uint64_t sample)
      : key_{{stream.seed, stream.run}}, counter_{{sample, 0, 0, 0}} {}

  static constexpr result_type min() { return 0; }
  static constexpr result_type max() { return UINT64_MAX; }
  result_type operator()() {
    if (left_ == 0) {
      words_ = r123::Philox4x64()(counter_, key_);
      ++counter_[1];
      left_ = words_.size();
    }
    return words_[--left_];
  }

  /// Never 0 or 1.
  double uniform() { return (static_cast<double>((*this)() >> 12U) + 0.5) * 0x1p-52; }
  double exponential() { return -std::log(uniform()); }
  std::size_t below(std::size_t count) {
    return static_cast<std::size_t>(uniform() * static_cast<double>(count));
  }

 private:
  r123::Philox4x64::key_type key_;
  r123::Philox4x64::ctr_type counter_, words_{};
  std::size_t left_ = 0;
};

}  // namespace failtime::eval::sim
