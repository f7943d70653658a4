#include "equiv/exact.h"

#include <algorithm>

#include "base/sorting.h"
#include "equiv/parting.h"

namespace failtime::equiv {
namespace {

constexpr std::string_view kByBehaviour = "comparison of all behaviours";

class Region {
 public:
  Region(const std::vector<std::uint32_t>& groups, Pairing& pairing, const Studies& studies,
         CounterexampleChecker& checker, const Budget& budget)
      : groups_(groups),
        pairing_(pairing),
        studies_(studies),
        checker_(checker),
        budget_(budget),
        tops_(pairing, surroundings(), budget) {
    for (const std::uint32_t group : groups)
      std::ranges::copy(pairing.groups()[group].units, std::back_inserter(units_));
    costs_ = studies.costs(units_);
  }

  std::optional<Finding> run(std::size_t most_states) && {
    std::vector<bool> can_fail;
    can_fail.reserve(costs_.size());
    for (const Cost cost : costs_) can_fail.push_back(cost != kImpossible);
    Behaviours all(std::move(can_fail), most_states, budget_);
    const Both<Behaviours::Id> starts = {start_of(0, all), start_of(1, all)};
    if (starts[0] == starts[1]) return Finding{Finding::Kind::Nothing, kByBehaviour};
    const bool saw_all = survey(all, starts, costs_, budget_, [&](const Prospect& prospect) {
      if (top_ && prospect.cost >= top_->failures.size()) return false;
      try_tops(all, prospect);
      if (!top_ && !pace_) try_paces(all, prospect);
      return true;
    });
    std::optional<Finding>& found = top_ ? top_ : pace_;
    if (!top_ && !is_plain_around_) return std::nullopt;
    if (!found)
      return Finding{Finding::Kind::Outcomes, kByBehaviour,
                     studies_.history(units_, find_parting(all, starts)), false};
    found->is_shortest = saw_all && is_plain_around_ && !has_guessed_;
    return std::move(found);
  }

 private:
  Tops::Rows surroundings() {
    Tops::Rows rows = studies_.rows();
    for (std::uint32_t group = 0; group < rows.size(); ++group) {
      if (std::ranges::binary_search(groups_, group)) continue;
      const GroupSearch& study = studies_.all()[group];
      if (study.product) rows[group] = nullptr;
      is_plain_around_ = is_plain_around_ && rows[group] && !study.branches;
    }
    return rows;
  }

  Behaviours::Id start_of(std::size_t side, Behaviours& all) {
    Machine machine(pairing_.carve(side, groups_), units_);
    std::unordered_map<eval::Pattern, bdd::Function> known;
    return all.of_start(machine, [&](const eval::Pattern& pattern) {
      const auto [entry, is_new] = known.try_emplace(pattern);
      if (!is_new) return entry->second;
      std::map<NodeId, bool> outputs;
      for (const std::uint32_t group : groups_) {
        for (const NodeId output : pairing_.outputs(side, group))
          outputs.emplace(output, pattern[outputs.size()]);
      }
      return entry->second = tops_.top_given(side, outputs);
    });
  }

  /// Lets the surroundings tell apart two of the tops that the history may lead to.
  void try_tops(const Behaviours& all, const Prospect& prospect) {
    if (prospect.behaviours[0].size() == 1 && prospect.behaviours[0] == prospect.behaviours[1]) return;
    std::vector<bdd::Function> tops;
    for (const std::size_t side : kSides) {
      for (const Behaviours::Id id : prospect.behaviours[side]) tops.push_back(all.behaviour(id).top);
    }
    sort_unique(tops);
    const bool branches = prospect.behaviours[0].size() + prospect.behaviours[1].size() > 2;
    for (std::size_t i = 0; i < tops.size(); ++i) {
      for (std::size_t j = 0; j < i; ++j) {
        const bdd::Function apart = tops_.differ(tops[i], tops[j]);
        has_guessed_ = has_guessed_ || (branches && !is_constant(apart));
        const Witness witness = tops_.cheapest(apart);
        if (!witness.is_complete || (top_ && prospect.cost + witness.cost >= top_->failures.size())) continue;
        History failures = studies_.history(units_, prospect.failures);
        std::ranges::copy(studies_.history(witness), std::back_inserter(failures));
        if (checker_.separates(failures)) top_ = {Finding::Kind::Top, kByBehaviour, std::move(failures)};
      }
    }
  }

  void try_paces(const Behaviours& all, const Prospect& prospect) {
    Both<std::vector<std::pair<Unit, Rational>>> paces;
    for (const std::size_t side : kSides) {
      for (const Behaviours::Id id : prospect.behaviours[side]) {
        for (const Behaviours::Exit& exit : all.behaviour(id).exits)
          paces[side].emplace_back(exit.unit, exit.pace);
      }
      sort_unique(paces[side]);
    }
    for (const std::size_t side : kSides) {
      for (const auto& each : paces[side]) {
        if (std::ranges::binary_search(paces[1 - side], each)) continue;
        History failures = studies_.history(units_, prospect.failures);
        const std::string component = studies_.history(units_, std::array{each.first}).front();
        if (const auto apart = checker_.paces_apart(failures, component, {{side, each.second}})) {
          pace_ = {Finding::Kind::Pace, kByBehaviour, std::move(failures), true, component, *apart};
          return;
        }
      }
    }
  }

  const std::vector<std::uint32_t>& groups_;
  Pairing& pairing_;
  const Studies& studies_;
  CounterexampleChecker& checker_;
  const Budget& budget_;
  bool is_plain_around_ = true, has_guessed_ = false;
  Tops tops_;
  std::vector<std::string_view> units_;
  std::vector<Cost> costs_;
  std::optional<Finding> top_, pace_;
};

}  // namespace

std::optional<Finding> compare_behaviours(const std::vector<std::uint32_t>& region, Pairing& pairing,
                                          const Studies& studies, CounterexampleChecker& checker,
                                          std::size_t most_states, const Budget& budget) {
  return Region(region, pairing, studies, checker, budget).run(most_states);
}

}  // namespace failtime::equiv
