#pragma once

#include <cstdint>
#include <string>
#include <vector>

// A fault tree as the tests' own solvers see it. Nothing here is shared with the product.

namespace failtime::test {

enum class Type : std::uint8_t { Event, And, Or, Vote, Pand, Por, Spare, Seq, Mutex, Dependency };

struct Element {
  Type type = Type::Event;
  std::vector<std::size_t> inputs{};  ///< All lower than the element itself.
  std::size_t needed = 0;
  bool exclusive = false, transient = false;
  double rate = 0, dormancy = 1;
  double probability =
      1;  ///< Of a dependency; or of an event, which is decided at time 0 if its rate is negative.
  int phases = 1;
};

struct Tree {
  std::vector<Element> elements;
  std::size_t top = 0;
};

/// A small seeded generator, so that the cases are the same on every standard library.
class Dice {
 public:
  explicit Dice(std::uint64_t seed) : state_(seed * 0x2545F4914F6CDD1DULL) {}
  std::size_t below(std::size_t limit);
  bool one_in(std::size_t count) { return below(count) == 0; }
  template <class T>
  T pick(const std::vector<T>& choices) {
    return choices[below(choices.size())];
  }

 private:
  std::uint64_t state_;
};

/// And, or and voting gates that share inputs freely.
Tree random_static_tree(Dice& dice, std::size_t events, std::size_t gates);
/// Every kind of element, with shared events and spares, spare modules, and copies that give symmetry.
Tree random_dynamic_tree(Dice& dice);

std::string name_of(std::size_t element);
std::string to_galileo(const Tree& tree);
/// The same system in the words of a block diagram, with the inputs of static gates reversed.
std::string to_diagram(const Tree& tree);

/// Whether the top of a static tree has failed, given a bit for each element that is an event.
bool top_has_failed(const Tree& tree, std::uint64_t failed_events);

}  // namespace failtime::test
