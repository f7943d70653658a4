#include "analysis/serialization.h"

namespace failtime::eval {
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
  void carry(Ends<T>& ends) {
    (*this)(ends.worst, ends.best);
  }

  void carry(Rational& number) {
    auto [numerator, denominator] = number.fraction_digits();
    (*this)(numerator, denominator);
    number = Rational::parse(numerator).value() / Rational::parse(denominator).value();
  }

  void carry(Value& value) {
    std::optional<std::int64_t> ceiling = value.ceiling();
    ExtendedDouble wide = value.wide();
    std::string digits = value.is_precise() ? value.precise().exact_text() : "";
    (*this)(ceiling, wide, digits);
    value =
        ceiling ? Value::below(*ceiling) : (digits.empty() ? Value(wide) : Value(BigFloat::parse(digits)));
  }

  // A new member fails to compile here until it is carried too.
  void carry(Figure& figure) {
    auto& [ends, lower, upper] = figure;
    (*this)(ends, lower, upper);
  }
  void carry(Column& column) {
    auto& [measure, range, cells] = column;
    (*this)(measure, range, cells);
  }
  void carry(PartReport& part) {
    auto& [method, example, size, copies, seconds] = part;
    (*this)(method, example, size, copies, seconds);
  }
  void carry(DeclinedAttempt& attempt) {
    auto& [method, example, reason, seconds] = attempt;
    (*this)(method, example, reason, seconds);
  }
  void carry(ResultTable& table) {
    auto& [times, is_timeless, over_time, overall, how] = table;
    auto& [method, error, sampling, notes, parts, declined, is_complete] = how;
    (*this)(times, is_timeless, over_time, overall, method, error, sampling, notes, parts, declined,
            is_complete);
  }
  void carry(Diagnostic& diagnostic) {
    auto& [severity, message, hint, place] = diagnostic;
    auto& [file, line, column, length, excerpt, caret] = place;
    (*this)(severity, message, hint, file, line, column, length, excerpt, caret);
  }

  Side& side_;
};

}  // namespace

void carry(ResultTable& table, Packer& packer) { Serializer{packer}(table); }
void carry(ResultTable& table, Unpacker& unpacker) { Serializer{unpacker}(table); }
void carry(std::vector<Diagnostic>& diagnostics, Packer& packer) { Serializer{packer}(diagnostics); }
void carry(std::vector<Diagnostic>& diagnostics, Unpacker& unpacker) { Serializer{unpacker}(diagnostics); }

}  // namespace failtime::eval
