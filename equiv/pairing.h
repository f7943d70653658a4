#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "equiv/shapes.h"
#include "eval/compile/dynamic_modules.h"
#include "eval/methods/automaton/dynamic_module.h"

namespace failtime::equiv {

/// Components that either system ties together. Nothing outside a group changes what happens in it.
struct Group {
  std::vector<std::string_view> units;  ///< The names of its components.
  Both<std::uint32_t> modules;          ///< None for a system that has none of them.
  bool is_same;                         ///< Both systems tie them in the same way.
};

/// Two systems split along the same lines, into groups and the static logic above them.
class Pairing {
 public:
  static constexpr std::uint32_t kNoGroup = UINT32_MAX;

  Pairing(Both<System> systems, const Budget& budget);
  Pairing(const Pairing&) = delete;
  Pairing& operator=(const Pairing&) = delete;
  ~Pairing() = default;

  [[nodiscard]] const System& system(std::size_t side) const { return splits_[side].system; }
  [[nodiscard]] std::uint32_t shape(std::size_t side, NodeId id) const { return shapes_[side].shape[id]; }
  [[nodiscard]] const std::vector<Group>& groups() const { return groups_; }
  [[nodiscard]] std::uint32_t group_of(std::size_t side, NodeId id) const;
  /// The elements of a group that the static logic watches.
  [[nodiscard]] std::span<const NodeId> outputs(std::size_t side, std::uint32_t group) const;
  /// Some groups of one system as a dynamic module, with their outputs one group after the other.
  [[nodiscard]] eval::DynamicModule carve(std::size_t side, std::span<const std::uint32_t> groups);

 private:
  Both<eval::Decomposition> splits_;
  Both<Shapes> shapes_;
  std::vector<Group> groups_;
  Both<std::vector<std::uint32_t>> group_of_module_;
  Both<NodeMap<NodeId>> renamed_;
};

}  // namespace failtime::equiv
