#pragma once

#include <fmt/format.h>

#include <cmath>
#include <string>
#include <vector>

#include "numeric/rational.h"
#include "support/harness.h"

namespace failtime::test {

inline std::vector<std::string> sen_models() {
  std::vector<std::string> models;
  for (const char* row : {"sen_", "sen_plus_", "sen_plus2_"}) {
    for (const char* column : {"terminal", "broadcast", "network"})
      models.push_back(std::string(row) + column);
  }
  return models;
}

inline std::string sen_command(const Row& row, const std::string& kind) {
  std::string command =
      fmt::format(R"(eval "{}{}" --format csv)", in_repository("models/sen/" + row.at("model")), kind);
  for (const char* name : {"N", "rate", "dormancy", "spares", "end_rate"})
    command += fmt::format(" --set {}={}", name, row.at(name));
  return command;
}

/// The published formulas, at 130 digits.
inline BigFloat sen_reliability(const Row& row) {
  const auto read = [&](const char* name) {
    return static_cast<BigFloat>(Rational::parse(row.at(name)).value());
  };
  const auto power = [](const BigFloat& x, double exponent) { return exp(log(x) * exponent); };
  const auto pair = [](const BigFloat& x) { return x * (2 - x); };
  const std::string& model = row.at("model");
  const double size = std::stod(row.at("N"));
  const double n = std::log2(size);
  const BigFloat r = exp(-read("rate") * read("time"));
  const auto chain = [&](double length) { return power(r, length); };
  const std::map<std::string, BigFloat> blocks = {
      {"sen_terminal", chain(n)},
      {"sen_broadcast", chain(size - 1)},
      {"sen_network", chain(n * size / 2)},
      {"sen_plus_terminal", chain(2) * pair(chain(n - 1))},
      {"sen_plus_broadcast", chain(size / 2 + 1) * pair(chain(size / 2 - 1))},
      {"sen_plus_network", chain(size) * power(pair(r), size / 4) * pair(chain((n - 2) * size / 4))},
      {"sen_plus2_terminal", chain(2) * pair(chain(2) * pair(chain(n - 2)))},
      {"sen_plus2_broadcast",
       chain(size / 2 + 1) * pair(chain(2) * pair(chain(size / 4 - 1))) * power(pair(r), size / 4 - 1)},
      {"sen_plus2_network", chain(size) * power(pair(r), size / 4) * pair(pair(chain((n - 2) * size / 8))) *
                                pair(chain(size / 4))}};
  const BigFloat gain = 1 - expm1(-read("dormancy") * read("rate") * read("time")) / read("dormancy");
  const double memories = model.ends_with("terminal") ? 1 : size;
  const double ends = memories + (model.ends_with("network") ? size : 1);
  return blocks.at(model) * power(gain, std::stod(row.at("spares"))) *
         exp(-read("end_rate") * read("time") * ends);
}

}  // namespace failtime::test
