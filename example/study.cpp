// How much a warm spare is worth, for several dormancies.

#include <failtime/failtime.h>

#include <iostream>

namespace ft = failtime::api;

int main() try {
  const ft::Model tree = ft::Model::parse(R"(
    param dormancy = 0;
    toplevel or(Valve, wsp(Pump, Standby));
    Valve lambda=1e-5;  Pump lambda=1e-4;  Standby lambda=1e-4 dorm=dormancy;)");
  for (const double dormancy : {0.0, 0.5, 1.0}) {
    const ft::Evaluation result =
        ft::evaluate(tree.with("dormancy", dormancy), {.times = {1000}, .mttf = true});
    std::cout << "dormancy " << dormancy << ": unreliability "
              << result.curve(ft::Measure::Unreliability).front().value << ", MTTF "
              << result.overall(ft::Measure::Mttf)->value << '\n';
  }
  std::cout << ft::compare(tree, tree.without_spares()).write();
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
