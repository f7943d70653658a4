#include "cli/serialization.h"

namespace failtime::cli {
namespace {

/// Goes through the members in the same order for writing and for reading.
template <class Side>
class Serializer {
 public:
  explicit Serializer(Side& side) : side_(side) {}

  template <class... Members>
  void operator()(Members&... members) {
    (carry(members), ...);
  }

 private:
  static constexpr bool kReads = std::is_same_v<Side, Unpacker>;

  template <class T>
  void carry(T& value) {
    if constexpr (kReads) {
      value = side_.template take<T>();
    } else {
      side_(value);
    }
  }

  template <class T>
  void carry(std::optional<T>& value) {
    bool is_there = value.has_value();
    carry(is_there);
    if (is_there) carry(*(value = value.value_or(T{})));
  }

  template <class T>
  void carry(std::vector<T>& values) {
    std::size_t count = values.size();
    carry(count);
    values.resize(count);
    for (T& value : values) carry(value);
  }

  template <class T>
  void carry(eval::Ends<T>& ends) {
    (*this)(ends.worst, ends.best);
  }

  void carry(Rational& number) {
    auto [numerator, denominator] = number.fraction_digits();
    (*this)(numerator, denominator);
    number = Rational::parse(numerator).value() / Rational::parse(denominator).value();
  }

  void carry(eval::Value& value) {
    std::optional<std::int64_t> ceiling = value.ceiling();
    ExtendedDouble wide = value.wide();
    std::string digits = value.is_precise() ? value.precise().exact_text() : "";
    (*this)(ceiling, wide, digits);
    value = ceiling ? eval::Value::below(*ceiling)
                    : (digits.empty() ? eval::Value(wide) : eval::Value(BigFloat::parse(digits)));
  }

  void carry(eval::ProbabilityResult& odds) { (*this)(odds.reliability, odds.unreliability); }
  void carry(eval::Point& point) { (*this)(point.time, point.odds, point.availability); }
  void carry(eval::SteadyStateMeasures& uptime) {
    (*this)(uptime.availability, uptime.frequency, uptime.failure_rate, uptime.mean_up_time,
            uptime.mean_down_time);
  }
  void carry(eval::PartReport& part) {
    (*this)(part.method, part.example, part.size, part.copies, part.seconds);
  }
  void carry(eval::Evaluation& evaluation) {
    // A new member fails to compile here until it is carried too.
    auto& [method, error, timeless, points, points_spread, has_first_failure, uptime, mttf, mttf_spread,
           parts, notes] = evaluation;
    (*this)(method, error, timeless, points, points_spread, has_first_failure, uptime, mttf, mttf_spread,
            parts, notes);
  }

  Side& side_;
};

}  // namespace

void pack(const eval::Evaluation& evaluation, Packer& packer) {
  eval::Evaluation copy = evaluation;
  Serializer{packer}(copy);
}

eval::Evaluation unpack_evaluation(Unpacker& unpacker) {
  eval::Evaluation evaluation;
  Serializer{unpacker}(evaluation);
  return evaluation;
}

}  // namespace failtime::cli
