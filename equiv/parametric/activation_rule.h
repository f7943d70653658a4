#pragma once

#include <map>
#include <set>
#include <string_view>
#include <vector>

#include "core/ast/families.h"

namespace failtime::equiv {

/// Who waits for whom in a model, as far as that can be told for every size at once.
struct ActivationRule {
  /// Where a spare gate lists something after its first input.
  struct Listing {
    const Definition* definition;  ///< None for the top.
    const Term* gate;
    std::size_t position;
  };

  /// The families under spares, each with the keywords that they wait under: true for a cold one.
  std::map<std::string_view, std::set<bool>> standby;
  std::vector<Listing> listings;
  /// Nothing but a spare gate decides when the families under its spares wake, and all else is active.
  bool is_plain = true;
  /// Each element under a spare is listed once, by anything.
  bool is_private = true;
  /// The inputs of spare gates are components.
  bool is_bare = true;
};

[[nodiscard]] ActivationRule find_activation_rule(const Families& families, const Term& top);

}  // namespace failtime::equiv
