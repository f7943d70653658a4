#pragma once

#include <functional>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "core/system.h"
#include "equiv/circuit.h"

namespace failtime::equiv {

/// Whether dormancy would change the component's pace. Unlike `System::waits`, it holds for a rate of 0 too.
[[nodiscard]] bool waits(const System& system, NodeId component);

/// A system as conditions on which components have failed. That captures it whole if its only
/// dynamic elements are spare gates with spares of their own: such a gate has failed once all its
/// inputs have, and an input that has not failed is active once all before it have.
class Logic {
 public:
  /// Why the system is not of that kind, naming the element; empty if it is.
  [[nodiscard]] static std::optional<std::string> find_obstacle(const System& system);

  /// Components for which `is_inert` holds are taken never to fail.
  Logic(const System& system, Circuit& circuit, const std::function<bool(NodeId)>& is_inert);

  [[nodiscard]] const System& system() const { return system_; }
  [[nodiscard]] Condition top() const { return failed_[system_.top()]; }
  [[nodiscard]] Condition failed(NodeId id) const { return failed_[id]; }
  /// Valid for as long as the component can matter.
  [[nodiscard]] Condition active(NodeId component) const { return active_[component]; }
  /// The components under the top, primaries before their spares.
  [[nodiscard]] const std::vector<NodeId>& components() const { return components_; }
  /// None if no component of this name is under the top.
  [[nodiscard]] NodeId find(std::string_view name) const;

 private:
  [[nodiscard]] std::vector<NodeId> walk() const;
  void find_activation(const std::vector<NodeId>& order, Circuit& circuit);

  const System& system_;
  NodeMap<Condition> failed_, active_;
  std::vector<NodeId> components_;
  std::unordered_map<std::string_view, NodeId> by_name_;
};

/// The components that are wired to the top but cannot change it, as B in `or(A, and(A, B))`. Finds
/// none in a system that `Logic` does not capture, or whose diagram is large.
[[nodiscard]] std::vector<NodeId> find_absorbed(const System& system, const Budget& budget);

}  // namespace failtime::equiv
