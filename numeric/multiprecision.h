#pragma once

#include <boost/multiprecision/mpfr.hpp>

#include "numeric/big_float.h"

namespace failtime {

struct BigFloat::Digits {
  using Backend = boost::multiprecision::mpfr_float_backend<kDigits, boost::multiprecision::allocate_stack>;
  using Float = boost::multiprecision::number<Backend, boost::multiprecision::et_off>;
  Float value;
};

}  // namespace failtime
