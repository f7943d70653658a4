#pragma once

#include <span>
#include <string>

#include "report/diagram/subject.h"

namespace failtime::report::diagram {

/// Those inputs of a stack's members that one statement defines.
struct Slot {
  Stack members;
  std::size_t least = 1, most = 1;  ///< How many of them each member lists.
  std::size_t listings = 1;         ///< In all.
  std::size_t first_position = 0;   ///< Among the inputs of the first member that lists them.

  /// "3", or "1 to 4".
  [[nodiscard]] std::string each() const;
};

/// "X" of "X[2,3]"; with `keeps_row`, "X[2" if there are several indices.
[[nodiscard]] std::string_view family_of(std::string_view name, bool keeps_row = false);

/// "X[1..8]", if the members are just those, or else "X[…]". Empty for gates written in place.
[[nodiscard]] std::string name_of(const Graph& graph, std::span<const NodeId> members);

[[nodiscard]] bool is_same_statement(const Graph& graph, NodeId a, NodeId b);

class Stacker {
 public:
  Stacker(const Subject& subject, const Overlay& overlay) : subject_(subject), overlay_(overlay) {}

  /// In the order of the inputs, where that matters.
  [[nodiscard]] std::vector<Slot> inputs_of(const Stack& gates) const;
  [[nodiscard]] std::vector<Stack> stacks_of(std::span<const NodeId> elements) const;

 private:
  struct Key;
  [[nodiscard]] Key key_of(NodeId id) const;

  const Subject& subject_;
  const Overlay& overlay_;
};

}  // namespace failtime::report::diagram
