#include "eval/methods/bdd/table.h"

namespace failtime::bdd {

Function compose(Manager& manager, const Table& table, std::span<const Function> inputs) {
  std::vector<Function> below = {Function::False, Function::True};
  std::vector<Function> here;
  for (std::size_t layer = table.layers.size(); layer-- > 0; std::swap(here, below)) {
    const Function input = inputs[layer];
    const std::uint32_t level = manager.level(input);
    const bool is_variable =
        manager.branch(input, false) == Function::False && manager.branch(input, true) == Function::True;
    here = {Function::False, Function::True};
    for (const Table::Node& node : table.layers[layer]) {
      const Function low = below[node[0]];
      const Function high = below[node[1]];
      here.push_back(is_variable && level < std::min(manager.level(low), manager.level(high))
                         ? manager.make(level, low, high)
                         : manager.either(low, manager.both(input, high)));
    }
  }
  return below[table.root];
}

}  // namespace failtime::bdd
