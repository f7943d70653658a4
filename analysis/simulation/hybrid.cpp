#include "analysis/simulation/hybrid.h"

#include <array>
#include <numeric>

#include "analysis/simulation/modest_request.h"
#include "analysis/simulation/non_repairable.h"
#include "analysis/simulation/repairable.h"
#include "core/system/repair.h"
#include "eval/compile/collapse.h"
#include "eval/compile/module_tree.h"
#include "eval/compile/simplify.h"
#include "eval/compile/ties.h"
#include "eval/plan/evaluator.h"
#include "eval/plan/explain.h"
#include "eval/simulation/exact.h"

namespace failtime::eval::sim {
namespace {

/// Of a sum of independent estimates, from their arms on that side and on the other. An arm that ends near 0
/// or 1 is cut short by it and understates the spread, so each counts as at least half its interval.
ExtendedDouble arm_of_sum(std::span<const ExtendedDouble> arms, std::span<const ExtendedDouble> opposite) {
  ExtendedDouble sum = 0;
  ExtendedDouble squares = 0;
  for (std::size_t i = 0; i < arms.size(); ++i) {
    if (arms[i].is_zero()) continue;
    const ExtendedDouble spread = std::max(arms[i], (arms[i] + opposite[i]) / 2);
    sum += arms[i];
    squares += spread * spread;
  }
  return std::min(sum, sqrt(squares));
}

class Hybrid {
 public:
  Hybrid(const System& system, const std::vector<Time>& times, bool is_collapsed, Session& session)
      : system_(prune(system)),
        times_(times),
        has_repair_(!is_collapsed && has_repair(system_)),
        ask_(is_collapsed ? Ask::State : Ask::FirstFailure),
        session_(session),
        budget_(session.budget),
        rest_(system_),
        dropped_(system_.size()),
        renamed_(system_.size(), kNoNode) {}

  std::vector<ProbabilityInterval> run() && {
    const NodeMap<bool> is_open = find_open_gates();
    const Parents parents(system_);
    for (const Decomposition::Members& group : group_under(system_, is_open)) {
      if (group.nodes.size() == 1) continue;
      const auto listers = parents[group.outputs.front()];
      const auto parent =
          std::ranges::find_if(listers, [&](NodeId id) { return static_cast<bool>(is_open[id]); });
      const System part = part_of(group, parent == listers.end() ? kNoNode : *parent);
      const std::optional<Evaluation> exact = session_.solve(part, ask_, [&] { return solve(part); });
      if (!exact && group.outputs.front() == system_.top()) return sample(part);
      if (!exact) set_aside(group, sample(part));
      if (exact && group.outputs.front() == system_.top()) return outlooks_in(*exact);
    }
    for (const NodeId id : rest_.ids()) {
      std::vector<NodeId> inputs(rest_.inputs(id).begin(), rest_.inputs(id).end());
      if (std::erase_if(inputs, [this](NodeId input) { return static_cast<bool>(dropped_[input]); }) > 0)
        rest_.set_inputs(id, inputs);
    }
    const System rest = without(rest_, dropped_);
    const auto found = session_.solve(
        rest, ask_, [&] { return sampled_.empty() ? outlooks_in(solve(rest)) : combine(rest); });
    return found ? *found : sample(system_);
  }

 private:
  /// The static gates from the top down that share nothing with the rest. The first failure splits only at an
  /// `or`.
  [[nodiscard]] NodeMap<bool> find_open_gates() const {
    const Decomposition split = find_ties(system_, false, NodeMap<bool>(system_.size()));
    const ModuleTree module_tree(split);
    const auto is_private = [&](NodeId id) { return module_tree.is_private(id); };
    NodeMap<bool> is_open(system_.size());
    is_open[system_.top()] = true;
    for (const NodeId id : system_.ids() | std::views::reverse) {
      const Kind kind = system_.kind(id);
      const bool splits =
          kind == Kind::Or ||
          (!has_repair_ && (kind == Kind::And ||
                            (kind == Kind::Vote && std::ranges::all_of(system_.inputs(id), is_private))));
      is_open[id] =
          is_open[id] && splits && is_private(id) && split.module_of[id] == Decomposition::kNoModule;
      for (const NodeId input : is_open[id] ? system_.inputs(id) : std::span<const NodeId>())
        is_open[input] = true;
    }
    // A transient component must know whether it fails the top.
    return std::ranges::any_of(system_.lifetimes(), &Lifetime::transient) ? NodeMap<bool>(system_.size())
                                                                          : is_open;
  }

  System part_of(const Decomposition::Members& group, NodeId parent) {
    const System part = subsystem(system_, group.nodes, group.outputs.front(), renamed_);
    Graph graph = static_cast<const Graph&>(part);
    std::vector<NodeId> outputs;
    outputs.reserve(group.outputs.size());
    for (const NodeId id : group.outputs) outputs.push_back(renamed_[id]);
    for (const NodeId id : group.nodes) renamed_[id] = kNoNode;
    const NodeId top =
        outputs.size() == 1 ? part.top() : graph.add(system_[parent], system_.name(parent), outputs);
    Activation activation = part.activation().extended(graph.size(), {});
    return {std::move(graph), top, std::move(activation)};
  }

  [[nodiscard]] System lasting(const System& system) const {
    return has_repair_ ? until_first_failure(system, {.most_cells = kMostRepairCells / 20}, budget_) : system;
  }

  [[nodiscard]] Evaluation solve(const System& system) const {
    return evaluate_collapsed(lasting(system), modest_request(times_), budget_);
  }

  std::vector<ProbabilityInterval> outlooks_in(const Evaluation& exact) {
    session_.name_method(exact.method);
    std::vector<ProbabilityInterval> outlooks;
    outlooks.reserve(exact.points.size());
    for (const eval::Point& point : exact.points) {
      const ProbabilityInterval worst = promised_outlook(point.odds.worst);
      outlooks.push_back(exact.points_spread == RangeKind::None
                             ? worst
                             : spanning(worst, promised_outlook(point.odds.best)));
    }
    return outlooks;
  }

  std::vector<ProbabilityInterval> sample(const System& part) {
    if (!has_repair_ || !has_repair(part))
      return sample_non_repairable(part, times_, false, session_).outlooks;
    sample_repaired(part, times_, {.first_failure = true}, session_);
    return std::exchange(session_.result.first_failure, {});
  }

  /// The part becomes a component with a law that no other has.
  void set_aside(const Decomposition::Members& group, std::vector<ProbabilityInterval> outlooks) {
    Lifetime stand_in;
    stand_in.life = law::Opaque{sampled_.size()};
    for (const NodeId id : group.nodes) dropped_[id] = id != group.outputs.front();
    rest_[group.outputs.front()] = {.argument = rest_.intern(stand_in)};
    rest_.set_inputs(group.outputs.front(), {});
    sampled_.emplace_back(std::move(stand_in), std::move(outlooks));
  }

  /// Each part's arms are carried to the top, where they add up as independent errors do.
  std::vector<ProbabilityInterval> combine(const System& rest) {
    const Plan plan = make_plan(lasting(rest), modest_request({}).planning, budget_);
    // None for a part that a constant has made idle.
    std::vector<std::optional<PartId>> leaves;
    for (const auto& [stand_in, outlooks] : sampled_) {
      const auto is_it = [&wanted = stand_in](const Part& part) {
        return std::holds_alternative<LeafPart>(part.body) &&
               std::get<LeafPart>(part.body).lifetime == wanted;
      };
      const auto leaf = std::ranges::find_if(plan.parts, is_it);
      leaves.push_back(leaf == plan.parts.end()
                           ? std::nullopt
                           : std::optional(static_cast<PartId>(leaf - plan.parts.begin())));
    }
    const Accuracy<ExtendedDouble> accuracy = {9, 1e-300};
    Evaluator<ExtendedDouble> worst(plan, End::Worst, accuracy, budget_);
    Evaluator<ExtendedDouble> best(plan, End::Best, accuracy, budget_);
    std::vector<ProbabilityInterval> outlooks;
    outlooks.reserve(times_.size());
    for (std::size_t i = 0; i < times_.size(); ++i)
      outlooks.push_back(
          spanning(combine_at(i, leaves, worst, End::Worst), combine_at(i, leaves, best, End::Best)));
    session_.name_method(name_methods(plan));
    return outlooks;
  }

  ProbabilityInterval combine_at(std::size_t i, const std::vector<std::optional<PartId>>& leaves,
                                 Evaluator<ExtendedDouble>& evaluator, End end) const {
    const ExtendedDouble time =
        times_[i] ? static_cast<ExtendedDouble>(*times_[i]) : ExtendedDouble::infinity();
    const auto hold_value = [&](std::size_t part) {
      const ProbabilityInterval& own = sampled_[part].second[i];
      const bool is_best = end == End::Best && own.best;
      if (!leaves[part]) return;
      evaluator.hold(*leaves[part],
                     is_best ? *own.best : Probability<ExtendedDouble>{own.failed.value, own.working.value});
    };
    for (std::size_t part = 0; part < leaves.size(); ++part) hold_value(part);
    const Probability<ExtendedDouble> middle = evaluator.at(time);
    const ExtendedDouble noise = evaluator.absolute_error();
    const auto hold_end = [&](std::size_t part, bool is_upper) {
      const auto& [failed, working, best] = sampled_[part].second[i];
      if (!leaves[part]) return;
      evaluator.hold(*leaves[part], is_upper ? Probability<ExtendedDouble>{failed.upper, working.lower}
                                             : Probability<ExtendedDouble>{failed.lower, working.upper});
    };
    const auto distance = [&] {
      const Probability<ExtendedDouble> moved = evaluator.at(time);
      return middle.failed < middle.working ? abs(moved.failed - middle.failed)
                                            : abs(moved.working - middle.working);
    };
    std::array<std::vector<ExtendedDouble>, 2> arms;
    for (const bool is_upper : {false, true}) {
      for (std::size_t part = 0; part < leaves.size(); ++part) {
        hold_end(part, is_upper);
        arms.at(is_upper ? 1 : 0).push_back(distance());
        hold_value(part);
      }
    }
    const auto arm = [&](bool is_upper, const std::vector<ExtendedDouble>& own,
                         const std::vector<ExtendedDouble>& opposite) {
      // What the parts do only together is added whole: parallel parts in which no failure was seen, say.
      for (std::size_t part = 0; part < leaves.size(); ++part) hold_end(part, is_upper);
      const ExtendedDouble together = std::max(
          distance() - std::accumulate(own.begin(), own.end(), ExtendedDouble(0)), ExtendedDouble(0));
      for (std::size_t part = 0; part < leaves.size(); ++part) hold_value(part);
      return arm_of_sum(own, opposite) + together + std::min(middle.failed, middle.working) * kPromise +
             noise;
    };
    const ExtendedDouble down = arm(false, arms[0], arms[1]);
    const ExtendedDouble up = arm(true, arms[1], arms[0]);
    const auto around = [&noise](const ExtendedDouble& value, const ExtendedDouble& below,
                                 const ExtendedDouble& above) {
      return Interval{value > noise ? value : 0, std::max(value - below, ExtendedDouble(0)),
                      std::min(value + above, ExtendedDouble(1))};
    };
    return {around(middle.failed, down, up), around(middle.working, up, down)};
  }

  System system_;
  const std::vector<Time>& times_;
  bool has_repair_;
  Ask ask_;
  Session& session_;
  const Budget& budget_;
  System rest_;
  NodeMap<bool> dropped_;
  NodeMap<NodeId> renamed_;
  std::vector<std::pair<Lifetime, std::vector<ProbabilityInterval>>> sampled_;
};

}  // namespace

std::vector<ProbabilityInterval> solve_or_sample(const System& system, const std::vector<Time>& times,
                                                 bool is_collapsed, Session& session) {
  return Hybrid(system, times, is_collapsed, session).run();
}

}  // namespace failtime::eval::sim
