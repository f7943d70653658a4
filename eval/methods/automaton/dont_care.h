#pragma once

#include <cstdint>
#include <vector>

#include "core/semantics/state.h"
#include "eval/methods/automaton/dynamic_module.h"

namespace failtime::eval {

/// A small number for each node. States with equal codes have the same future as far as the outputs
/// can tell, and a node whose code is 0 can no longer matter.
using Codes = std::vector<std::uint32_t>;

/// Reduces a state of a dynamic module to what can still matter.
class DontCareEncoder {
 public:
  DontCareEncoder(const DynamicModule& module, bool dont_care);

  void compute(const State& state, Codes& codes);
  /// Whether the component or dependency can still matter, by the codes of a state.
  [[nodiscard]] bool matters(const Codes& codes, NodeId id) const {
    return codes[index_of(id)] >> facts_[id].flag_bits != 0;
  }
  /// How many bits each code needs.
  [[nodiscard]] std::vector<unsigned> widths() const;
  /// Makes the codes blind to which of several equal spares are left, or in use.
  void forget_spare_identity(const State& state, Codes& codes) const;
  /// Makes the lowest of the equal spares that are left the twin of the others.
  void find_twins(const Codes& codes, std::vector<std::uint32_t>& twins) const;

 private:
  struct Facts {
    Kind kind = Kind::Component;
    bool fails_by_itself = false, waits = false, is_output = false;
    std::uint8_t flag_bits = 0, bits = 0;
    std::uint32_t threshold = 0;
    std::span<const NodeId> inputs;
    std::vector<NodeId> dependencies, restrictions, wakers, claimants;
    std::vector<std::uint32_t>
        first_equal;  // Of a spare gate: for each position, the first with an equal spare.
  };

  void learn_structure();
  void learn_restrictions();
  void learn_equal_spares();
  void learn_doubtful();
  [[nodiscard]] bool are_equal_spares(NodeId left, NodeId right) const;
  [[nodiscard]] bool is_hopeless(const State& state, NodeId id) const;
  void want(const State& state, NodeId id);
  void mark(NodeId id);
  void visit_component(const State& state, NodeId id);
  void visit_spare_gate(const State& state, NodeId id);
  void mark_unfailed(const State& state, const std::vector<NodeId>& gates);
  [[nodiscard]] std::uint32_t own_code(const Cell& cell, NodeId id) const;
  void copy_whole(const State& state, Codes& codes) const;

  static constexpr std::uint8_t kHopeless = 1, kMarked = 2, kOffered = 4;

  const DynamicModule& module_;
  bool dont_care_;
  NodeMap<Facts> facts_;
  std::vector<std::vector<NodeId>> equal_spares_;
  std::vector<NodeId> spare_gates_;
  NodeMap<std::uint8_t> flags_;
  std::vector<NodeId> doubtful_;  // The nodes that can ever be hopeless.
  std::vector<NodeId> marked_, offered_;
};

}  // namespace failtime::eval
