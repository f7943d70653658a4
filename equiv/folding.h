#pragma once

#include <map>
#include <string>

#include "equiv/shapes.h"

namespace failtime::equiv {

/// The subtrees that were folded, by the names of the components that stand for them.
using Folds = std::map<std::string, System, std::less<>>;

/// Below a dynamic element, a subtree that shares nothing, is always active, and is the same in both
/// systems or unknown to the other, can fail at any moment and shows nothing else. It becomes one component.
[[nodiscard]] Folds fold_subtrees(Both<System>& systems, const Both<Shapes>& shapes);

}  // namespace failtime::equiv
