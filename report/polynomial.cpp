#include "report/polynomial.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "report/json.h"

namespace failtime::report {
namespace {

std::string monomial(const std::string& factor, const std::string& variable, std::size_t power,
                     bool in_latex) {
  if (power == 0) return factor;
  std::string term = factor == "1" ? variable : fmt::format("{}{}{}", factor, in_latex ? " " : "*", variable);
  if (power > 1) term += in_latex ? fmt::format("^{{{}}}", power) : fmt::format("^{}", power);
  return term;
}

/// Lines are broken before a sign.
std::string sum_of_powers(const eval::ReliabilityPolynomial& polynomial, bool in_latex, std::size_t width) {
  const std::string variable = polynomial.of_failure ? "q" : "p";
  std::string text;
  std::size_t line_start = 0;
  for (std::size_t power = 0; power < polynomial.coefficients.size(); ++power) {
    const std::string& coefficient = polynomial.coefficients[power];
    if (coefficient == "0") continue;
    const bool is_negative = coefficient.starts_with('-');
    const std::string term = monomial(coefficient.substr(is_negative ? 1 : 0), variable, power, in_latex);
    if (!text.empty() && text.size() - line_start + term.size() > width) {
      text += in_latex ? " \\\\\n&\\quad" : "\n   ";
      line_start = text.size();
    }
    const std::string_view sign = is_negative ? "-" : "+";
    text +=
        text.empty() ? fmt::format("{}{}", is_negative ? sign : "", term) : fmt::format(" {} {}", sign, term);
  }
  return text.empty() ? "0" : text;
}

}  // namespace

std::string write_polynomial(const eval::ReliabilityPolynomial& polynomial, Notation notation) {
  const std::string_view measure = polynomial.of_failure ? "unreliability" : "reliability";
  const std::string_view variable = polynomial.of_failure ? "q" : "p";
  const std::string left = fmt::format("{}({})", polynomial.of_failure ? 'F' : 'R', variable);
  const std::string note = fmt::format("{} is the {} of each component.", variable, measure);
  std::string latex = fmt::format("% {}\n\\begin{{align*}}\n{} &= {}\n\\end{{align*}}\n", note, left,
                                  sum_of_powers(polynomial, true, 70));
  if (notation == Notation::Latex) return latex;
  if (notation == Notation::Text)
    return fmt::format("{} = {}\n\n{}\n", left, sum_of_powers(polynomial, false, 90), note);
  return json::Object()
             .add("measure", json::string(measure))
             .add("variable", json::string(variable))
             .add("coefficients", fmt::format("[{}]", fmt::join(polynomial.coefficients, ", ")))
             .add("polynomial", json::string(sum_of_powers(polynomial, false, SIZE_MAX)))
             .add("latex", json::string(latex))
             .in_lines() +
         '\n';
}

}  // namespace failtime::report
