#include "core/elaborate/markov_block.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "base/narrow.h"
#include "base/spelling.h"
#include "core/elaborate/component.h"
#include "core/elaborate/symbol_table.h"

namespace failtime {
namespace {

const GraphTerm* find_block(const Expression& call, const Model& model, Diagnostics& diagnostics) {
  const auto block = std::ranges::find(model.markov_blocks, call.name, &GraphTerm::name);
  if (block == model.markov_blocks.end()) {
    std::vector<std::string_view> names;
    names.reserve(model.markov_blocks.size());
    for (const GraphTerm& each : model.markov_blocks) names.emplace_back(each.name);
    if (!model.incomplete) {
      diagnostics.error(
          call.where, fmt::format("there is no Markov block '{}'", call.name),
          did_you_mean(call.name, names, fmt::format("declare it: markov {} {{ ... }}", call.name)));
    }
    return nullptr;
  }
  if (block->is_broken) return nullptr;
  if (block->arguments.size() == call.operands.size()) return &*block;
  diagnostics.error(call.where, fmt::format("these are not the arguments of '{}'", call.name),
                    fmt::format("write {}({})", call.name, fmt::join(block->arguments, ", ")));
  return nullptr;
}

std::optional<Ctmc> lay_out(const GraphTerm& block, Scope& scope, Diagnostics& diagnostics,
                            const Budget& budget) {
  Graph states(scope.model().sources);
  SymbolTable symbols(states, scope, diagnostics, budget);
  Ctmc process;
  for (const GraphTerm::Point& point : block.points) {
    symbols.declare({point.name, point.subscripts, point.where});
    process.down.resize(states.size(), point.is_down ? 1 : 0);
  }
  for (const GraphTerm::Point& point : block.points)
    symbols.seal({point.name, point.subscripts, point.where});
  if (process.down.empty()) {
    diagnostics.error(block.where, fmt::format("'{}' has no states", block.name),
                      "list them after 'up' and 'down'");
    return std::nullopt;
  }
  const auto select = [&](const Term& use, std::vector<NodeId>& found) {
    if (symbols.has(use.name)) return symbols.select(use, found);
    diagnostics.error(use.where, fmt::format("'{}' is no state of '{}'", use.name, block.name),
                      "list it after 'up' or 'down'");
    return false;
  };
  bool is_whole = true;
  for (const LinkTerm& link : block.links) {
    const auto add = [&](NodeId from, NodeId to) {
      budget.check_round(process.moves.size());
      const std::optional<Rational> rate = evaluate_quantity(Quantity::Rate, *link.rate, scope, diagnostics);
      process.moves.push_back({narrow(index_of(from)), narrow(index_of(to)), narrow(process.rates.size())});
      process.rates.push_back(rate.value_or(0));
      return rate.has_value();
    };
    is_whole = for_each_link(link, symbols, select, add) && is_whole;
  }
  process.starts = {{0, 1}};
  if (process.down.front() == 1) {
    diagnostics.warning(block.points.front().where,
                        fmt::format("'{}' starts in a state that is down", block.name),
                        "it starts in the first state that is listed");
  }
  return is_whole ? std::optional(tidied(process)) : std::nullopt;
}

}  // namespace

std::optional<Ctmc> evaluate_block(const Expression& call, Scope& scope, Diagnostics& diagnostics,
                                   const Budget& budget) {
  const GraphTerm* block = find_block(call, scope.model(), diagnostics);
  if (!block) return std::nullopt;
  std::vector<Scope::Index> arguments;
  for (std::size_t i = 0; i < call.operands.size(); ++i) {
    const std::optional<Rational> value = scope.value(call.operands[i]);
    if (!value) return std::nullopt;
    arguments.push_back({block->arguments[i], *value});
  }
  std::vector<Scope::Index> outer = scope.swap_indices(std::move(arguments));
  std::optional<Ctmc> process = lay_out(*block, scope, diagnostics, budget);
  scope.swap_indices(std::move(outer));
  return process;
}

}  // namespace failtime
