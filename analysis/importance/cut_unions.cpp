#include "analysis/importance/cut_unions.h"

#include "analysis/cuts/minimal.h"

namespace failtime::eval {
namespace {

using bdd::Function;

/// A look at a node of the cut sets costs about this part of a step of a diagram.
constexpr std::size_t kLooksPerStep = 16;

/// Turns families of cut sets back into the functions that hold where one of their sets has failed.
class UnionBuilder {
 public:
  UnionBuilder(const bdd::Diagram& diagram, const SetFamilies& families,
               std::span<const Probability<ExtendedDouble>> chances, std::size_t most_steps,
               const Budget& budget)
      : diagram_(diagram),
        families_(families),
        chances_(chances),
        manager_(budget),
        unions_(families.size()),
        partial_(families.size()) {
    manager_.stop_when([this, most_steps] { return manager_.steps() > most_steps; });
    unions_[SetFamilies::kEmptySet] = Function::True;
    for (SetFamilies::Id id = 2; id < families.size(); ++id) unions_[id] = joined(split(id), unions_);
  }

  /// Of the sets that hold the variable, each without it.
  ExtendedDouble rest_of(SetFamilies::Id root, std::uint32_t variable) {
    const std::uint32_t level = diagram_.first_level[variable];
    for (SetFamilies::Id id = 2; id <= root; ++id) {
      const Fork fork = split(id);
      partial_[id] = fork.level < level ? joined(fork, partial_)
                                        : (fork.level == level ? unions_[fork.with] : Function::False);
    }
    while (2 * values_.size() < manager_.size()) {
      const auto next = static_cast<Function>(2 * values_.size());
      const auto& [failed, working] = chances_[diagram_.variable_at[manager_.level(next)]];
      const Probability<ExtendedDouble> low = value_of(manager_.branch(next, false));
      const Probability<ExtendedDouble> high = value_of(manager_.branch(next, true));
      values_.push_back(
          {working * low.failed + failed * high.failed, working * low.working + failed * high.working});
    }
    return value_of(partial_[root]).failed;
  }

  [[nodiscard]] std::size_t steps() const { return manager_.steps(); }

 private:
  struct Fork {
    std::uint32_t level;
    SetFamilies::Id with, without;
  };

  [[nodiscard]] Fork split(SetFamilies::Id id) const {
    const SetFamilies::Node& node = families_[id];
    if (node.is_item())
      return {diagram_.first_level[node.item()], SetFamilies::kEmptySet, SetFamilies::kNoSet};
    return {diagram_.first_level[families_[node.factor].item()], node.with, node.without};
  }

  Function joined(const Fork& fork, const std::vector<Function>& below) {
    return manager_.make(fork.level, below[fork.without],
                         manager_.either(below[fork.with], below[fork.without]));
  }

  [[nodiscard]] Probability<ExtendedDouble> value_of(Function f) const {
    const Probability<ExtendedDouble>& plain = values_[index_of(f) / 2];
    return index_of(f) % 2 == 0 ? plain : Probability<ExtendedDouble>{plain.working, plain.failed};
  }

  const bdd::Diagram& diagram_;
  const SetFamilies& families_;
  std::span<const Probability<ExtendedDouble>> chances_;
  bdd::Manager manager_;
  std::vector<Function> unions_, partial_;
  std::vector<Probability<ExtendedDouble>> values_ = {{0, 1}};  // For each node of the manager.
};

}  // namespace

std::optional<CutUnions> find_cut_unions(bdd::Diagram& diagram,
                                         std::span<const Probability<ExtendedDouble>> chances,
                                         const std::vector<bool>& are_failed, std::size_t& steps_left,
                                         const Budget& budget) {
  const auto passes_over = [&](std::size_t nodes) { return nodes * chances.size() / kLooksPerStep; };
  if (passes_over(diagram.manager.nodes_of(diagram.upper).size()) > steps_left) return std::nullopt;
  SetFamilies families;
  std::vector<Mover> movers;
  movers.reserve(chances.size());
  for (std::uint32_t variable = 0; variable < chances.size(); ++variable) {
    Mover& mover = movers.emplace_back(Mover{{are_failed[variable]}, {}});
    if (!are_failed[variable]) mover.moves.push_back({families.single(variable), {{true}}, {{false}}});
  }
  const Turning minimal = find_turning(diagram, movers, true, families, budget);
  CutUnions result = {minimal.rest, std::vector<ExtendedDouble>(chances.size())};
  if (minimal.rest) return result;
  if (passes_over(families.size()) > steps_left) return std::nullopt;
  steps_left -= passes_over(families.size());
  try {
    UnionBuilder builder(diagram, families, chances, steps_left, budget);
    for (std::uint32_t variable = 0; variable < chances.size(); ++variable) {
      budget.check();
      result.of_variables[variable] = builder.rest_of(minimal.ways, variable);
    }
    steps_left -= std::min(steps_left, builder.steps());
  } catch (const bdd::Stopped&) {
    return std::nullopt;
  }
  return result;
}

}  // namespace failtime::eval
