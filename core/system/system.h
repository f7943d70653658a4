#pragma once

#include <span>
#include <vector>

#include "core/system/activation.h"
#include "core/system/graph.h"
#include "core/system/performance.h"

namespace failtime {

/// A model with numbers for its parameters and its families expanded: what every analysis reads.
///
/// Inputs come before the elements that list them, so one forward sweep visits all in order. Only
/// elements with an output are inputs. A dependency has one trigger and one dependent, a component.
class System : public Graph {
 public:
  System(Graph graph, NodeId top, Activation activation)
      : Graph(std::move(graph)), top_(top), activation_(std::move(activation)) {}

  [[nodiscard]] NodeId top() const { return top_; }
  [[nodiscard]] const Activation& activation() const { return activation_; }
  /// Whether the component starts dormant and ages differently for it.
  [[nodiscard]] bool waits(NodeId component) const {
    return activation_.starts_dormant(component) && feels_dormancy(lifetime(component));
  }

  Performance performance;  ///< Not carried to other systems.

 private:
  NodeId top_;
  Activation activation_;
};

/// A copy of the listed nodes, in that order; `renamed` receives their new ids. The list must hold
/// every input of its nodes.
[[nodiscard]] Graph copy_nodes(const Graph& graph, std::span<const NodeId> nodes, NodeMap<NodeId>& renamed);

/// The listed nodes as a system of their own, activated as before. `renamed` is none for all others.
[[nodiscard]] System subsystem(const System& system, std::span<const NodeId> nodes, NodeId top,
                               NodeMap<NodeId>& renamed);

/// The system in which each spare gate is just its primary.
[[nodiscard]] System without_spares(const System& system);

/// The elements that the top's failure can depend on, through inputs, dependencies, restrictions,
/// inspections, competition for spares or activation.
[[nodiscard]] NodeMap<bool> find_relevant(const System& system);
/// The same for any element.
[[nodiscard]] NodeMap<bool> find_relevant(const System& system, NodeId element);

}  // namespace failtime
