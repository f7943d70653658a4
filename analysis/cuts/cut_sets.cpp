#include "analysis/cuts/cut_sets.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <numeric>

#include "analysis/availability.h"
#include "analysis/cuts/likelihood.h"
#include "analysis/cuts/minimal.h"
#include "analysis/cuts/selection.h"
#include "analysis/moment.h"
#include "analysis/reliability.h"
#include "base/limits.h"
#include "core/system/repair.h"
#include "core/system/reversible.h"
#include "eval/compile/dependencies.h"
#include "eval/compile/extract.h"
#include "eval/compile/outline.h"
#include "eval/compile/simplify.h"
#include "eval/methods/bdd/race.h"
#include "eval/methods/connectivity/spelling.h"
#include "eval/plan/time_grid.h"

namespace failtime::eval {
namespace {

constexpr std::size_t kStepsBeforeConfining = 10'000'000;

/// Finds the minimal sets of each independent piece from those of the pieces in it.
class CutFinder final : public Pieces {
 public:
  CutFinder(const Decomposition& split, const CutRequest& request, CutSets& result, const Budget& budget)
      : split_(split),
        system_(split.system),
        request_(request),
        result_(result),
        budget_(budget),
        extractor_(split, [this](NodeId id) { return system_[id].argument; }),
        outputs_(split.modules.size()) {
    if (request.time) chances_.emplace(system_, *request.time, budget);
    for (std::size_t i = 0; i < split.modules.size(); ++i) {
      if (split.modules[i].outputs.empty()) continue;
      extractor_.select(split.modules[i]);
      outputs_[i] = extractor_.outputs();
    }
  }

  std::uint32_t component(NodeId id) override {
    const Lifetime& lifetime = system_.lifetime(id);
    if (never_fails(lifetime) || lifetime.is_house)
      return add(Turning{!never_fails(lifetime), SetFamilies::kNoSet});
    const Probability<ExtendedDouble> chance = chances_ ? (*chances_)(id) : Probability<ExtendedDouble>{1, 1};
    return add(Turning{
        request_.paths,
        item({{std::string(system_.name(id))}, false, request_.paths ? chance.working : chance.failed})});
  }

  std::uint32_t module(std::uint32_t number) override {
    extractor_.select(split_.modules[number]);
    const auto [entry, is_new] = solved_.try_emplace(extractor_.signature());
    if (is_new) entry->second = solve(extractor_.module());
    const auto& [sequences, probabilities] = entry->second;
    std::map<std::pair<std::vector<Pattern>, std::vector<Pattern>>, SetFamilies::Id> by_effect;
    for (std::size_t i = 0; i < sequences.found.size(); ++i) {
      const Sequence& sequence = sequences.found[i];
      CutSets::Item own = {{}, sequence.is_ordered, probabilities.empty() ? 1 : probabilities[i]};
      for (const NodeId id : sequence.failures)
        own.names.emplace_back(system_.name(extractor_.nodes()[index_of(id)]));
      SetFamilies::Id& ways = by_effect[{sequence.reached, sequence.sooner}];
      ways = families_.join(item(std::move(own)), SetFamilies::kEmptySet, ways);
    }
    Mover mover = {sequences.start, {}};
    for (const auto& [effect, ways] : by_effect) mover.moves.push_back({ways, effect.first, effect.second});
    return add(std::move(mover));
  }

  [[nodiscard]] std::span<const NodeId> outputs(std::uint32_t module) const override {
    return outputs_[module];
  }

  std::uint32_t circuit(bdd::Circuit circuit, NodeId gate) override {
    std::vector<Mover> movers;
    movers.reserve(circuit.variables.size());
    for (const bdd::Circuit::Variable& variable : circuit.variables)
      movers.push_back(std::move(movers_[variable.id]));
    const bool can_confine = request_.most_order && std::ranges::all_of(movers, [](const Mover& mover) {
                               return mover.rest.size() == 1;
                             });
    const bdd::Allowance full = {kMostDiagramSteps};
    if (const auto whole = bdd::build_exactly(
            circuit, can_confine ? bdd::Allowance{kStepsBeforeConfining, false} : full, budget_))
      return add(find_turning(*whole, movers, !result_.has_negation, families_, budget_));
    if (!can_confine)
      throw diagram_too_large(system_, gate, circuit, "ask for the small sets with --max-order");
    std::vector<bool> rest;
    rest.reserve(movers.size());
    for (const Mover& mover : movers) rest.push_back(mover.rest.front());
    const auto near =
        bdd::build_exactly(bdd::confined(circuit, rest, *request_.most_order), full, budget_, &circuit);
    if (!near) throw diagram_too_large(system_, gate, circuit, "try a lower --max-order");
    return add(find_turning(*near, movers, false, families_, budget_));
  }

  /// A system that is down while nothing has failed has one minimal cut set, the empty one.
  [[nodiscard]] SetFamilies::Id sets_of(std::uint32_t top) const {
    const Mover& mover = movers_[top];
    if (mover.rest.front() != request_.paths) return SetFamilies::kEmptySet;
    return mover.moves.empty() ? SetFamilies::kNoSet : mover.moves.front().ways;
  }
  [[nodiscard]] const SetFamilies& families() const { return families_; }

 private:
  using Solved = std::pair<Sequences, std::vector<ExtendedDouble>>;

  Solved solve(const DynamicModule& module) const {
    const bool is_monotone = !result_.has_negation || module.outputs.size() == 1;
    Solved solved = {find_sequences(module, request_.most_order.value_or(SIZE_MAX), is_monotone, budget_),
                     {}};
    if (!request_.time) return solved;
    solved.second.resize(solved.first.found.size());
    for_each_index(solved.second.size(), budget_, [&](std::size_t i) {
      solved.second[i] = likelihood(module, solved.first, solved.first.found[i], *request_.time, budget_);
    });
    return solved;
  }

  SetFamilies::Id item(CutSets::Item item) {
    result_.items.push_back(std::move(item));
    return families_.single(narrow(result_.items.size() - 1));
  }

  std::uint32_t add(const Turning& turning) {
    Mover mover = {{turning.rest}, {}};
    if (turning.ways != SetFamilies::kNoSet)
      mover.moves.push_back({turning.ways, {{!turning.rest}}, {{turning.rest}}});
    return add(std::move(mover));
  }

  std::uint32_t add(Mover mover) {
    movers_.push_back(std::move(mover));
    return narrow(movers_.size() - 1);
  }

  const Decomposition& split_;
  const System& system_;
  const CutRequest& request_;
  CutSets& result_;
  const Budget& budget_;
  Extractor extractor_;
  std::optional<ComponentChances> chances_;
  std::vector<std::vector<NodeId>> outputs_;
  std::unordered_map<Signature, Solved, SignatureHash> solved_;
  std::vector<Mover> movers_;
  SetFamilies families_;
};

double cost_of(const ExtendedDouble& probability) {
  return probability.is_zero() ? HUGE_VAL : Weight::rounded(static_cast<double>(-probability.long_log()));
}

/// By falling probability, then by size, then by name.
void add_sets(std::vector<std::vector<std::uint32_t>> sets, std::span<const Weight> weights,
              CutSets& result) {
  std::vector<std::uint32_t> by_name(result.items.size());
  std::iota(by_name.begin(), by_name.end(), 0);
  for (CutSets::Item& item : result.items) {
    if (!item.is_ordered) std::ranges::sort(item.names);
  }
  std::ranges::sort(by_name, {}, [&](std::uint32_t item) -> const auto& { return result.items[item].names; });
  std::vector<std::uint32_t> ranks(by_name.size());
  for (std::uint32_t rank = 0; rank < ranks.size(); ++rank) ranks[by_name[rank]] = rank;
  std::vector<std::tuple<double, std::size_t, std::vector<std::uint32_t>>> ranked;
  ranked.reserve(sets.size());
  for (std::vector<std::uint32_t>& set : sets) {
    Weight sum;
    for (std::uint32_t& item : set) sum = sum + weights[std::exchange(item, ranks[item])];
    std::ranges::sort(set);
    ranked.emplace_back(sum.cost, sum.size, std::move(set));
  }
  std::ranges::sort(ranked);
  for (auto& [cost, size, members] : ranked) {
    CutSets::Set& set = result.sets.emplace_back(CutSets::Set{std::move(members)});
    for (std::uint32_t& item : set.items) set.probability *= result.items[item = by_name[item]].probability;
  }
}

CutSets find_sets(const System& system, const CutRequest& request, const Budget& budget) {
  if (request.time) KnownTime(system).check(*request.time);
  System simple = simplify(dependencies_to_gates(with_coins_as_events(system), false), Constants::Flags);
  NodeMap<bool> forced(simple.size());
  const Decomposition split = decompose(std::move(simple), std::move(forced));
  CutSets result;
  result.is_dynamic = !split.modules.empty();
  result.may_have_order =
      result.is_dynamic ||
      (has_dynamic(system) && has_dynamic(simplify(dependencies_to_gates(system, false), Constants::None)));
  result.labels = system.labels();
  result.is_timeless = is_timeless(system);
  result.has_negation = has_negation(split.system);
  if (request.paths && result.is_dynamic) {
    const std::vector<NodeId>& nodes = split.modules.front().nodes;
    const auto dynamic =
        std::ranges::find_if(nodes, [&](NodeId id) { return is_dynamic(split.system.kind(id)); });
    const NodeId cause = dynamic == nodes.end() ? nodes.front() : *dynamic;
    throw bad_input(
        fmt::format("path sets need a static model, but {} is dynamic", split.system.mention(cause)),
        "ask for its cut sequences, without --paths", split.system.place(cause));
  }
  CutFinder finder(split, request, result, budget);
  const SetFamilies::Id root = finder.sets_of(outline_statics(split, ModuleTree(split), finder, budget));

  std::vector<Weight> weights;
  weights.reserve(result.items.size());
  for (const CutSets::Item& item : result.items)
    weights.push_back({item.names.size(),
                       request.time ? cost_of(item.probability) : static_cast<double>(item.names.size())});
  // A probability that equals the cutoff but for rounding passes it.
  const double most_cost =
      request.cutoff ? cost_of(static_cast<ExtendedDouble>(*request.cutoff)) + 1e-9 : HUGE_VAL;
  Selection selection(finder.families(), root, weights, {request.most_order.value_or(SIZE_MAX), most_cost},
                      budget);
  result.count = selection.count();
  if (request.counts_only) return result;
  if (!request.limit && result.count > kMostListedSets) {
    throw limit_reached(
        fmt::format("there are {} minimal sets, too many to list", result.count.fraction_digits().first),
        "choose some with --limit, --max-order or --cutoff, or ask for --count");
  }
  add_sets(selection.cheapest(request.limit.value_or(SIZE_MAX)), weights, result);
  if (!request.time) return result;
  if (const Evaluation whole = evaluate_collapsed(system, {.times = {*request.time}}, budget);
      !whole.has_bounds()) {
    const ProbabilityResult& odds = whole.points.front().odds.worst;
    result.total = (request.paths ? odds.reliability : odds.unreliability).wide();
    result.order_matters = whole.points_spread == RangeKind::Order;
  }
  return result;
}

}  // namespace

CutSets find_cut_sets(const System& system, const CutRequest& request, const Budget& budget) {
  const auto find = [&](const System& spelled) { return find_sets(spelled, request, budget); };
  if (!has_repair(system)) return with_networks(system, budget, find);
  CutSets found = with_networks(
      request.time ? with_own_availabilities(system, *request.time, budget) : without_repair(system), budget,
      find);
  found.has_repair = true;
  return found;
}

}  // namespace failtime::eval
