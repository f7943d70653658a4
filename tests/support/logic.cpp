#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "support/logic.h"

namespace failtime::test {

bool Logic::fails(std::uint64_t failed) const {
  for (std::size_t own = probabilities.size(); const auto& [word, inputs, needed] : gates) {
    std::size_t count = 0;
    for (const std::size_t input : inputs) count += (failed >> input) % 2;
    const bool is_negated = word == "not" || word == "nor" || word == "nand";
    if (word == "xor" ? count == 1 : (count >= needed) != is_negated) failed |= std::uint64_t{1} << own;
    ++own;
  }
  return (failed >> (probabilities.size() + gates.size() - 1)) % 2 == 1;
}

double Logic::unreliability() const {
  double sum = 0;
  for (std::uint64_t failed = 0; failed >> probabilities.size() == 0; ++failed) {
    double product = fails(failed) ? 1 : 0;
    for (std::size_t i = 0; i < probabilities.size(); ++i)
      product *= (failed >> i) % 2 == 1 ? probabilities[i] : 1 - probabilities[i];
    sum += product;
  }
  return sum;
}

std::string Logic::as_dft() const {
  std::string text = fmt::format("toplevel {};\n", name_of(probabilities.size() + gates.size() - 1));
  std::size_t own = 0;
  for (const double probability : probabilities)
    text += fmt::format("{} prob={};\n", name_of(own++), probability);
  for (const auto& [word, inputs, needed] : gates) {
    std::vector<std::string> names;
    if (word == "atleast") names.push_back(std::to_string(needed));
    for (const std::size_t input : inputs) names.push_back(name_of(input));
    const bool is_negated = word == "nor" || word == "nand";
    const std::string call = fmt::format("{}({})", word.substr(is_negated ? 1 : 0), fmt::join(names, ", "));
    text += fmt::format("{} = {};\n", name_of(own++), is_negated ? fmt::format("not({})", call) : call);
  }
  return text;
}

std::string Logic::as_xml() const {
  std::string text = "<opsa-mef><define-fault-tree name='Tree'>\n";
  std::size_t own = 0;
  for (const double probability : probabilities)
    text += fmt::format("<define-basic-event name='{}'><float value='{}'/></define-basic-event>\n",
                        name_of(own++), probability);
  for (const auto& [word, inputs, needed] : gates) {
    text += fmt::format("<define-gate name='{}'><{}{}>", name_of(own++), word,
                        word == "atleast" ? fmt::format(" min='{}'", needed) : "");
    for (const std::size_t input : inputs) text += fmt::format("<event name='{}'/>", name_of(input));
    text += fmt::format("</{}></define-gate>\n", word);
  }
  return text + "</define-fault-tree></opsa-mef>\n";
}

namespace {

std::size_t count_inputs(const std::string& word, Dice& dice) {
  if (word == "not") return 1;
  if (word == "xor") return 2;
  return word == "atleast" ? 3 : 2 + dice.below(2);
}

}  // namespace

Logic random_logic(Dice& dice, std::size_t events, std::size_t gates, bool negates) {
  Logic logic;
  for (std::size_t i = 0; i < events; ++i)
    logic.probabilities.push_back(dice.pick<double>({1e-7, 0.001, 0.01, 0.01, 0.1, 0.1, 0.3, 0.9}));
  for (std::size_t own = events; own < events + gates; ++own) {
    Logic::Gate gate = {negates && dice.one_in(3)
                            ? dice.pick<std::string>({"not", "xor", "nor", "nand"})
                            : dice.pick<std::string>({"and", "and", "or", "or", "atleast"}),
                        {own - 1},
                        1};
    const std::size_t count = count_inputs(gate.word, dice);
    // Some gates begin a branch of their own, which a later one takes up.
    if (own + 3 < events + gates && dice.one_in(2)) gate.inputs.clear();
    while (gate.inputs.size() < count) {
      const std::size_t input =
          own > events && dice.one_in(3) ? events + dice.below(own - events) : dice.below(events);
      if (std::ranges::count(gate.inputs, input) == 0) gate.inputs.push_back(input);
    }
    gate.needed = gate.word.ends_with("and") ? count : (gate.word == "atleast" ? 2 : 1);
    logic.gates.push_back(gate);
  }
  return logic;
}

}  // namespace failtime::test
