#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "core/system.h"
#include "eval/bdd/manager.h"
#include "eval/hash.h"

namespace failtime::equiv {

/// A condition on which components have failed. Conditions that are built alike are the same value.
enum class Condition : std::uint32_t {};

/// Monotone conditions over named components, shared by the models that are compared. A decision
/// diagram is built only for those that are asked for.
class Circuit {
 public:
  explicit Circuit(bdd::Manager& manager) : manager_(manager) {}

  /// Its level in the diagrams is the number of components named before it.
  [[nodiscard]] Condition failed(std::string_view component);
  [[nodiscard]] Condition at_least(std::size_t needed, std::vector<Condition> inputs);
  [[nodiscard]] Condition always() { return at_least(0, {}); }
  [[nodiscard]] Condition never() { return at_least(1, {}); }

  [[nodiscard]] bdd::Function function(Condition condition);
  [[nodiscard]] std::string_view name_at(std::uint32_t level) const { return names_[level]; }

 private:
  struct Gate {
    std::size_t needed;  // For a component, its level.
    std::vector<Condition> inputs;
    bool is_component = false;
    std::optional<bdd::Function> function{};
  };

  bdd::Manager& manager_;
  std::vector<Gate> gates_;
  std::vector<std::string_view> names_;
  std::unordered_map<std::string_view, Condition> components_;
  std::unordered_map<Signature, Condition, SignatureHash> known_;
};

}  // namespace failtime::equiv
