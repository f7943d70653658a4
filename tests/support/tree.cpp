#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "support/tree.h"

namespace failtime::test {
namespace {

Element static_gate(Dice& dice, std::vector<std::size_t> inputs) {
  Element gate{dice.pick<Type>({Type::And, Type::Or, Type::Or, Type::Vote}), std::move(inputs)};
  gate.needed = 1 + dice.below(gate.inputs.size());
  return gate;
}

class DynamicMaker {
 public:
  explicit DynamicMaker(Dice& dice) : dice_(dice) {}

  Tree make() {
    const bool mirrored = dice_.one_in(2);
    most_events_ = mirrored ? 4 : 7;
    std::vector<std::size_t> branches;
    if (dice_.one_in(2)) open_.push_back(event());
    if (dice_.one_in(2)) pool_.push_back(dice_.one_in(4) ? module() : event());
    if (!pool_.empty() && dice_.one_in(3) && at(pool_[0]).type == Type::Event)
      pool_.push_back(add(at(pool_[0])));
    const std::size_t common = tree_.elements.size();
    branches.push_back(branch(2));
    add_constraints();
    if (mirrored) branches.push_back(mirror(common, branches.front()));
    if (!mirrored || dice_.one_in(3)) branches.push_back(branch(1));
    tree_.top = gate(branches);
    if (dice_.one_in(5)) open_.push_back(gate({tree_.top, event()}));  // Above the top.
    if (dice_.one_in(4)) open_.push_back(tree_.top);
    if (!mirrored || dice_.one_in(3)) add_constraints();
    return tree_;
  }

 private:
  Element& at(std::size_t element) { return tree_.elements[element]; }

  std::size_t add(Element element) {
    if (element.type == Type::Event) events_.push_back(tree_.elements.size());
    tree_.elements.push_back(std::move(element));
    return tree_.elements.size() - 1;
  }

  std::size_t event() {
    Element event;
    event.rate = dice_.pick<double>({0.5, 0.5, 1, 1, 2, 0.25, 0.5, 1, 0, -1});
    event.dormancy = dice_.pick<double>({0, 0, 0.5, 0.25, 1, 2});
    if (event.rate < 0 || dice_.one_in(15)) event.probability = dice_.pick<double>({0.25, 0.5, 1});
    if (event.rate > 0 && dice_.one_in(10)) event.phases = 2;
    event.transient = event.rate > 0 && dice_.one_in(25);
    return add(event);
  }

  std::size_t gate(std::vector<std::size_t> inputs) {
    if (dice_.below(5) < 3) return add(static_gate(dice_, std::move(inputs)));
    return add({.type = dice_.one_in(3) ? Type::Por : Type::Pand,
                .inputs = std::move(inputs),
                .exclusive = dice_.one_in(4)});
  }

  /// Something that nothing else lists, to serve under a spare gate.
  std::size_t module() {
    if (events_.size() + 2 > most_events_ || dice_.below(3) > 0) return event();
    if (dice_.one_in(3)) return spare_gate();
    return gate({dice_.one_in(5) ? spare_gate() : event(), event()});
  }

  std::size_t spare_gate() {
    std::vector<std::size_t> inputs = {!open_.empty() && dice_.one_in(8) ? dice_.pick(open_) : module()};
    if (pool_.empty() || dice_.one_in(3))
      inputs.push_back(!open_.empty() && dice_.one_in(8) ? dice_.pick(open_) : module());
    if (inputs.size() == 1 || dice_.one_in(2)) inputs.insert(inputs.end(), pool_.begin(), pool_.end());
    if (pool_.empty() && dice_.one_in(2)) pool_.push_back(inputs.back());
    return add({Type::Spare, inputs});
  }

  std::size_t branch(int depth) {
    if (!open_.empty() && (events_.size() >= most_events_ || dice_.one_in(6))) return dice_.pick(open_);
    std::size_t made = 0;
    if (depth == 0 || dice_.one_in(8)) {
      made = event();
    } else if (dice_.one_in(3)) {
      made = spare_gate();
    } else {
      std::vector<std::size_t> inputs(2 + dice_.below(4) / 3);
      for (std::size_t& input : inputs) input = branch(depth - 1);
      made = gate(inputs);
    }
    open_.push_back(made);
    return made;
  }

  std::size_t anything() {
    return open_.empty() || dice_.one_in(2) ? dice_.pick(events_) : dice_.pick(open_);
  }

  void add_constraints() {
    for (std::size_t count = dice_.below(3); count > 0; --count) {
      Element constraint{
          dice_.pick<Type>({Type::Dependency, Type::Dependency, Type::Dependency, Type::Seq, Type::Mutex})};
      constraint.inputs.push_back(events_.size() <= most_events_ && dice_.one_in(3) ? event() : anything());
      for (std::size_t more = 1 + dice_.below(2); more > 0; --more) {
        constraint.inputs.push_back(constraint.type == Type::Dependency ? dice_.pick(events_) : anything());
      }
      constraint.probability = dice_.pick<double>({1, 1, 0.25});
      add(constraint);
    }
  }

  /// Copies all elements from `common` on; the copy shares those before.
  std::size_t mirror(std::size_t common, std::size_t root) {
    const std::size_t shift = tree_.elements.size() - common;
    for (std::size_t original = common; original < common + shift; ++original) {
      Element copy = at(original);
      for (std::size_t& input : copy.inputs) input += input >= common ? shift : 0;
      add(copy);
    }
    return root >= common ? root + shift : root;
  }

  Dice& dice_;
  Tree tree_;
  std::size_t most_events_ = 0;
  std::vector<std::size_t> events_, open_, pool_;
};

std::string attributes(const Element& event) {
  if (event.rate < 0) return fmt::format("prob={}", event.probability);
  return fmt::format("lambda={} dorm={}{}{}{}", event.rate, event.dormancy,
                     event.phases > 1 ? fmt::format(" phases={}", event.phases) : "",
                     event.probability < 1 ? fmt::format(" prob={}", event.probability) : "",
                     event.transient ? " transient=true" : "");
}

std::string word_of(const Element& gate) {
  constexpr std::array kWords = {"", "and", "or", "", "pand", "por", "wsp", "seq", "mutex", "fdep"};
  return kWords.at(static_cast<std::size_t>(gate.type)) + std::string(gate.exclusive ? "-excl" : "");
}

std::string tree_statement(const Element& gate) {
  std::string text =
      gate.type == Type::Vote ? fmt::format("{}of{}", gate.needed, gate.inputs.size()) : word_of(gate);
  if (gate.type == Type::Dependency && gate.probability < 1) text = fmt::format("pdep={}", gate.probability);
  for (const std::size_t input : gate.inputs) text += fmt::format(" \"{}\"", name_of(input));
  return text;
}

std::string diagram_statement(Element gate) {
  std::string text = word_of(gate) + "(";
  if (gate.type == Type::And) text = "parallel(";
  if (gate.type == Type::Or) text = "series(";
  if (gate.type == Type::Vote) text = fmt::format("atleast({}, ", gate.inputs.size() - gate.needed + 1);
  if (gate.type == Type::Dependency) text = fmt::format("pdep({}, ", gate.probability);
  if (gate.type <= Type::Vote) std::ranges::reverse(gate.inputs);
  for (const std::size_t input : gate.inputs) text += name_of(input) + ", ";
  return "= " + text.substr(0, text.size() - 2) + ")";
}

template <class Statement>
std::string to_text(const Tree& tree, Statement statement) {
  std::string text = fmt::format("toplevel {};\n", name_of(tree.top));
  for (std::size_t i = 0; i < tree.elements.size(); ++i) {
    const Element& element = tree.elements[i];
    text += fmt::format("{} {};\n", name_of(i),
                        element.type == Type::Event ? attributes(element) : statement(element));
  }
  return text;
}

}  // namespace

std::size_t Dice::below(std::size_t limit) {
  std::uint64_t bits = state_ += 0x9E3779B97F4A7C15ULL;
  bits = (bits ^ (bits >> 30U)) * 0xBF58476D1CE4E5B9ULL;
  bits = (bits ^ (bits >> 27U)) * 0x94D049BB133111EBULL;
  return (bits ^ (bits >> 31U)) % limit;
}

Tree random_static_tree(Dice& dice, std::size_t events, std::size_t gates) {
  Tree tree;
  for (std::size_t i = 0; i < events; ++i)
    tree.elements.push_back({.rate = dice.pick<double>({1e-6, 0.01, 0.5, 0.5, 3, 40})});
  for (std::size_t i = 0; i < gates; ++i) {
    std::vector<std::size_t> inputs(1 + dice.below(4));
    for (std::size_t& input : inputs) input = dice.below(tree.elements.size());
    if (i > 0) inputs.push_back(tree.elements.size() - 1 - dice.below(2));
    tree.elements.push_back(static_gate(dice, inputs));
  }
  tree.top = tree.elements.size() - 1;
  return tree;
}

Tree random_dynamic_tree(Dice& dice) { return DynamicMaker(dice).make(); }

std::string name_of(std::size_t element) { return fmt::format("E{}", element); }
std::string to_galileo(const Tree& tree) { return to_text(tree, tree_statement); }
std::string to_diagram(const Tree& tree) { return to_text(tree, diagram_statement); }

bool top_has_failed(const Tree& tree, std::uint64_t failed_events) {
  std::uint64_t failed = failed_events;
  for (std::size_t i = 0; i <= tree.top; ++i) {
    const Element& gate = tree.elements[i];
    if (gate.type == Type::Event) continue;
    std::size_t count = 0;
    for (const std::size_t input : gate.inputs) count += (failed >> input) % 2;
    const std::size_t needed = gate.type == Type::Vote ? gate.needed : gate.inputs.size();
    if (count >= (gate.type == Type::Or ? 1 : needed)) failed |= std::uint64_t{1} << i;
  }
  return (failed >> tree.top) % 2 == 1;
}

}  // namespace failtime::test
