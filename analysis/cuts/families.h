#pragma once

#include <cstdint>
#include <vector>

#include "base/narrow.h"

namespace failtime::eval {

/// Families of sets of items, as a zero-suppressed diagram in which a variable may stand for a family itself.
class SetFamilies {
 public:
  using Id = std::uint32_t;
  static constexpr Id kNoSet = 0, kEmptySet = 1;

  /// The sets of `without`, and each union of a set of `factor` with one of `with`. All three are older
  /// nodes.
  struct Node {
    Id factor, with, without;
    [[nodiscard]] bool is_item() const { return factor == kEmptySet; }
    [[nodiscard]] std::uint32_t item() const { return with; }
  };

  [[nodiscard]] Id single(std::uint32_t item) { return add({kEmptySet, item, kNoSet}); }
  /// The factor shares no item with `with`, and lacks the empty set.
  [[nodiscard]] Id join(Id factor, Id with, Id without) {
    if (factor == kNoSet || with == kNoSet) return without;
    return with == kEmptySet && without == kNoSet ? factor : add({factor, with, without});
  }

  [[nodiscard]] const Node& operator[](Id id) const { return nodes_[id]; }
  [[nodiscard]] std::size_t size() const { return nodes_.size(); }

 private:
  Id add(const Node& node) {
    nodes_.push_back(node);
    return narrow(nodes_.size() - 1);
  }

  std::vector<Node> nodes_ = std::vector<Node>(2);
};

}  // namespace failtime::eval
