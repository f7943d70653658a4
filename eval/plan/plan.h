#pragma once

#include <cstdint>
#include <string>
#include <variant>
#include <vector>

#include "core/system/lifetime.h"
#include "eval/methods/automaton/markov_automaton.h"

namespace failtime::eval {

using PartId = std::uint32_t;

/// A component by itself.
struct LeafPart {
  Lifetime lifetime;
  bool waits;  ///< It is dormant until the stage that holds it begins.
};

/// Fails when enough of its inputs have, which are independent.
struct VotePart {
  struct Input {
    PartId part;
    std::uint32_t count;
  };
  std::uint32_t needed;
  std::vector<Input> inputs;
};

/// A decision diagram whose variables are independent parts, with a branch for each pattern.
struct DiagramPart {
  static constexpr std::uint32_t kWorks = 0, kFails = 1, kFirstNode = 2;
  struct Node {
    PartId part;
    std::uint32_t first_branch;
  };
  std::vector<Node> nodes;  ///< Each after the nodes that it leads to.
  std::vector<std::uint32_t> branches;
  std::vector<PartId> variables;
  std::uint32_t root, best_root;  ///< They differ if the diagram was too large, and is bounded by two.
};

/// A dynamic gate over independent inputs of any law.
struct IntegralPart {
  enum class Form : std::uint8_t {
    Standby,  ///< Each input takes over when the one before it fails.
    Pand,
    Por,  ///< Its second input stands for all that can prevent it.
  };
  /// Inside a spare, its inputs are dormant until the stage that holds it begins.
  enum class Start : std::uint8_t { Active, Cold, Waiting };
  Form form;
  Start start;
  std::vector<PartId> inputs;
  /// The stages that are outputs, rising. Stage i fails when the gate over inputs 0 to i would.
  std::vector<std::uint32_t> watched;
  bool has_ties;  ///< Two inputs may fail at time 0, in an order that the model leaves open.
};

/// Something that is solved once, however many independent copies of it the system has.
struct Part {
  std::variant<LeafPart, VotePart, DiagramPart, MarkovAutomaton, IntegralPart> body;
  /// What its outputs can show. The first has none failed, and the second all; empty with one output.
  std::vector<Pattern> patterns{};
  std::string example{};  ///< One of the elements that it stands for, where it is more than a formula.
  double seconds = 0;     ///< That it took to build.

  [[nodiscard]] std::size_t pattern_count() const { return patterns.empty() ? 2 : patterns.size(); }
};

/// How a system is solved, whatever the time and the number type.
struct Plan {
  std::vector<Part> parts;  ///< Each after the parts that it uses.
  PartId top = 0;
};

/// The parts that a part uses, each with the number of its copies.
[[nodiscard]] std::vector<VotePart::Input> inputs_of(const Part& part);

/// For each part, how many copies of it the part `whole` holds.
[[nodiscard]] std::vector<double> count_copies(const Plan& plan, PartId whole);

/// What keeps a part from having one exact value.
struct Openness {
  bool choices = false;  ///< The order of dependencies may matter, and the worst order may change with time.
  bool ties = false;     ///< The order of failures at time 0 may matter.
  bool partial = false;  ///< A chain or a diagram was too large to finish.
  [[nodiscard]] bool any() const { return choices || ties || partial; }
};

[[nodiscard]] Openness openness_of(const Plan& plan, PartId whole);

}  // namespace failtime::eval
