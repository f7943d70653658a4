#pragma once

#include <optional>
#include <vector>

#include "base/budget.h"
#include "core/ast/model.h"
#include "core/ast/scope.h"
#include "core/elaborate/expand.h"
#include "core/system/system.h"

namespace failtime {

/// What a user may choose without editing the model.
struct Choices {
  std::vector<Setting> settings;
  std::optional<Term> top;
};

/// The elements of a system before `xor`, common causes, levels and dependencies are spelled out.
struct AsWritten : Expansion {
  NodeMap<NodeId> in_system;  ///< None for a common-cause group.
};

/// The system that a model describes. Warnings are added to `diagnostics`; if there are errors,
/// new or already there, they are all thrown in one `EngineError`.
[[nodiscard]] System instantiate(const Model& model, const Choices& choices, Diagnostics& diagnostics,
                                 const Budget& budget, std::optional<AsWritten>* written = nullptr);

}  // namespace failtime
