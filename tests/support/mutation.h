#pragma once

#include "support/tree.h"

namespace failtime::test {

/// One small change, which may or may not make it another system. The events stay as they are numbered.
Tree mutated(Tree tree, Dice& dice);

}  // namespace failtime::test
