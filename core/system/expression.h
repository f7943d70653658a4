#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "base/diagnostics.h"
#include "numeric/rational.h"

namespace failtime {

/// Arithmetic over parameters and indices.
struct Expression {
  enum class Op : std::uint8_t {
    Literal,
    Name,
    Negate,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
    Less,
    LessOrEqual,
    Equal,
    NotEqual,
    GreaterOrEqual,
    Greater,
    Log2,
    Ln,
    Exp,
    Sqrt,
    Floor,
    Ceil,
    Min,
    Max,
    Abs,
    Log10,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    If,
    Glm,
    PeriodicTest,
    Broken,  ///< Stands for text whose mistake has been reported.
  };
  Op op = Op::Broken;
  Span where{};
  Rational value{};
  std::string name{};
  std::vector<Expression> operands{};
};

}  // namespace failtime
