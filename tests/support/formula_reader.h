#pragma once

#include <string>

namespace failtime::test {

/// The value at a time of what `formula` printed as text, read with nothing of the product.
double evaluate_formula(const std::string& text, double time);

}  // namespace failtime::test
