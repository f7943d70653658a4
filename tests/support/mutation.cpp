#include <algorithm>

#include "support/mutation.h"

namespace failtime::test {
namespace {

std::size_t pick_below(const Tree& tree, std::size_t limit, bool event_only, Dice& dice) {
  std::vector<std::size_t> choices;
  for (std::size_t i = 0; i < limit; ++i) {
    if (tree.elements[i].type <= (event_only ? Type::Event : Type::Spare)) choices.push_back(i);
  }
  return dice.pick(choices);
}

void change_type(Element& gate, Dice& dice) {
  if (gate.type == Type::Dependency) {
    gate.probability = gate.probability == 1 ? 0.25 : 1;
  } else if (gate.type >= Type::Seq) {
    gate.type = gate.type == Type::Seq ? Type::Mutex : Type::Seq;
  } else {
    gate.type =
        dice.pick<Type>({Type::And, Type::And, Type::Or, Type::Vote, Type::Pand, Type::Por, Type::Spare});
    gate.needed = 1 + dice.below(gate.inputs.size());
    gate.exclusive = (gate.type == Type::Pand || gate.type == Type::Por) && dice.one_in(3);
  }
}

}  // namespace

Tree mutated(Tree tree, Dice& dice) {
  const std::size_t index = dice.below(tree.elements.size());
  Element& element = tree.elements[index];
  const std::size_t position = element.inputs.empty() ? 0 : dice.below(element.inputs.size());
  const bool is_dependency = element.type == Type::Dependency;
  if (element.type == Type::Event && dice.one_in(2)) {
    element.dormancy = dice.pick<double>({0, 0.5, 1});
    element.transient = element.rate > 0 && dice.one_in(8);
  } else if (element.type == Type::Event) {
    const auto type = dice.pick<Type>({Type::Dependency, Type::Dependency, Type::Seq, Type::Mutex});
    tree.elements.push_back({type, {pick_below(tree, tree.elements.size(), false, dice), index}});
  } else if (dice.one_in(3)) {
    change_type(element, dice);
  } else if (dice.one_in(2) && !is_dependency) {
    std::swap(element.inputs[position], element.inputs[dice.below(element.inputs.size())]);
  } else {
    element.inputs[position] = pick_below(tree, index, is_dependency && position > 0, dice);
  }
  return tree;
}

}  // namespace failtime::test
