#pragma once

#include <functional>
#include <vector>

#include "base/hash.h"
#include "eval/compile/dynamic_modules.h"
#include "eval/methods/automaton/dynamic_module.h"

namespace failtime::eval {

/// Numbers the nodes of each dynamic module by their structure rather than by where they were written, so
/// that dynamic modules that are alike get the same signature.
class Extractor {
 public:
  /// `number_of` gives equal numbers to components, or to dependencies, that behave alike.
  Extractor(const Decomposition& split, std::function<std::uint32_t(NodeId)> number_of);

  /// Makes this the dynamic module that the other members speak of.
  void select(const Decomposition::Members& members);
  [[nodiscard]] const std::vector<NodeId>& outputs() const { return outputs_; }
  /// What each node of the dynamic module is in the whole system.
  [[nodiscard]] const std::vector<NodeId>& nodes() const { return order_; }
  [[nodiscard]] Signature signature() const;
  [[nodiscard]] DynamicModule module();

 private:
  [[nodiscard]] std::uint32_t marks_of(NodeId id) const;
  [[nodiscard]] std::uint32_t argument_of(NodeId id) const;
  void sort_by_shape(std::span<NodeId> nodes) const;
  void number_from(NodeId root);

  const Decomposition& split_;
  const System& system_;
  std::function<std::uint32_t(NodeId)> number_of_;
  NodeMap<std::uint64_t> shapes_;
  NodeMap<NodeId> renamed_;
  std::vector<NodeId> order_, outputs_;
  bool has_spare_race_ = false;
};

}  // namespace failtime::eval
