#include "eval/compile/planner.h"

#include <fmt/format.h>

#include <algorithm>

#include "base/limits.h"
#include "core/system/reversible.h"
#include "eval/compile/dependencies.h"
#include "eval/compile/extract.h"
#include "eval/compile/simplify.h"
#include "eval/compile/spare_causes.h"
#include "eval/compile/stages.h"
#include "eval/compile/statics.h"
#include "eval/methods/automaton/explore.h"
#include "eval/methods/connectivity/spelling.h"

namespace failtime::eval {
namespace {

/// A dynamic module that was widened to its module cannot be solved exactly.
struct WideningFailed {};

/// A dynamic module inside a spare has no integral, and so neither has the gate over that spare.
struct SpareFailed {};

/// How the components of a system count time.
enum class Role : std::uint8_t { Active, Spare, HeldBack };

struct Context {
  std::size_t depth = 0;
  Role role = Role::Active;
  bool patient = false;  ///< Widening has failed once, so dynamic modules get their full effort as they are.
  bool widened = false;
};

IntegralPart::Start start_of(const System& system, Role role) {
  bool waits = false;
  bool ages = false;
  for (const NodeId id : system.ids()) {
    if (role != Role::Spare || system.kind(id) != Kind::Component) continue;
    const Lifetime& lifetime = system.lifetime(id);
    const bool is_constant = never_fails(lifetime) || is_decided_at_start(lifetime);
    waits = waits || system.waits(id);
    ages = ages || (!is_constant && (!system.waits(id) || lifetime.dormant || lifetime.dormancy != 0));
  }
  using Start = IntegralPart::Start;
  return waits ? (ages ? Start::Waiting : Start::Cold) : Start::Active;
}

/// The parts for a system's components, found once for each lifetime.
class Leaves {
 public:
  Leaves(const System& system, Role role, PartStore& store) : system_(system), role_(role), store_(store) {}

  PartId operator()(NodeId component) {
    const bool waits = role_ == Role::HeldBack || (role_ == Role::Spare && system_.waits(component));
    const auto [entry, is_new] =
        known_.try_emplace(2 * std::uint64_t{system_[component].argument} + (waits ? 1 : 0));
    if (!is_new) return entry->second;
    Lifetime lifetime = system_.lifetime(component);
    if (role_ == Role::HeldBack || !system_.waits(component)) {
      lifetime.dormancy = waits ? 0 : 1;
      lifetime.dormant.reset();
    }
    return entry->second = store_.leaf(lifetime, waits);
  }

  /// Equal for components that behave alike inside a dynamic module.
  std::uint32_t number(NodeId component) {
    const auto [entry, is_new] = numbers_.try_emplace(system_[component].argument);
    if (is_new) entry->second = store_.leaf(system_.lifetime(component), true);
    return entry->second;
  }

 private:
  const System& system_;
  Role role_;
  PartStore& store_;
  std::unordered_map<std::uint64_t, PartId> known_, numbers_;
};

class Planner {
 public:
  Planner(const PlanOptions& options, bool expose_coins, const Budget& budget)
      : options_(options), expose_coins_(expose_coins), budget_(budget) {}

  Plan run(const System& system) && {
    const PartId top = plan_system(system, {});
    return std::move(store_).finish(top);
  }

  std::optional<Plan> run_as_one_chain(const System& original) && {
    System system = prepare(original);
    NodeMap<bool> forced(system.size());
    forced[system.top()] = true;
    const Decomposition split = decompose(std::move(system), std::move(forced));
    const Decomposition::Members& members = split.modules[split.module_of[split.system.top()]];
    if (!members.markovian) return std::nullopt;
    Extractor extractor(split, [&](NodeId id) { return split.system[id].argument; });
    extractor.select(members);
    const double started = budget_.elapsed();
    std::optional<MarkovAutomaton> chain =
        explore(extractor.module(), options_.reductions, effort(0.5), budget_);
    if (!chain) return std::nullopt;
    Plan plan;
    plan.parts.push_back({std::move(*chain), {}, {}, budget_.elapsed() - started});
    return plan;
  }

 private:
  [[nodiscard]] System prepare(System system) const {
    return options_.reductions.simplify
               ? lift_spare_causes(simplify(dependencies_to_gates(std::move(system), expose_coins_),
                                            Constants::Certainties))
               : without_loose_gates(std::move(system));
  }

  PartId plan_system(const System& system, Context context) {
    try {
      return plan_prepared(prepare(system), context);
    } catch (const WideningFailed&) {
      context.patient = true;
      too_open_.clear();
      return plan_prepared(prepare(system), context);
    }
  }

  PartId plan_prepared(System system, Context context) {
    NodeMap<bool> forced(system.size());
    forced[system.top()] = !options_.reductions.decompose && context.depth == 0 && !has_reversible(system);
    while (true) {
      Decomposition split = decompose(std::move(system), std::move(forced));
      const ModuleTree module_tree(split);
      Leaves leaves(split.system, context.role, store_);
      std::vector<SolvedModule> solved;
      const std::vector<std::uint32_t> unsolved = solve_modules(split, leaves, context, solved);
      if (unsolved.empty())
        return plan_statics(split, module_tree, solved, std::ref(leaves), options_, store_, budget_);
      forced = NodeMap<bool>(split.system.size());
      for (const NodeId id : split.system.ids()) forced[id] = split.module_of[id] != Decomposition::kNoModule;
      for (const std::uint32_t module : unsolved) forced[module_tree.module_around(module)] = true;
      system = std::move(split.system);
      context.widened = true;
    }
  }

  /// Returns the dynamic modules that must be solved together with the module around them.
  std::vector<std::uint32_t> solve_modules(const Decomposition& split, Leaves& leaves, Context context,
                                           std::vector<SolvedModule>& solved) {
    const System& system = split.system;
    Extractor extractor(split, [&](NodeId id) {
      return system.kind(id) == Kind::Component ? leaves.number(id) : store_.number(system.probability(id));
    });
    std::vector<std::uint32_t> unsolved;
    solved.resize(split.modules.size());
    for (std::uint32_t i = 0; i < split.modules.size(); ++i) {
      budget_.check_round(i);
      if (split.modules[i].outputs.empty()) continue;
      extractor.select(split.modules[i]);
      Signature signature = extractor.signature();
      signature.push_back(static_cast<std::uint32_t>(context.role));
      std::optional<PartId> id = store_.find(signature);
      if (!id && std::ranges::find(too_open_, signature) == too_open_.end()) {
        const double started = budget_.elapsed();
        if (std::optional<Part> part =
                solve_module(extractor.module(), signature, split.modules[i].markovian, context)) {
          part->example = system.mention(extractor.outputs().front());
          part->seconds = budget_.elapsed() - started;
          id = store_.add(std::move(signature), std::move(*part));
        } else {
          too_open_.push_back(std::move(signature));
        }
      }
      if (id) {
        solved[i] = {*id, extractor.outputs()};
      } else {
        unsolved.push_back(i);
      }
    }
    return unsolved;
  }

  /// Empty if the dynamic module has several outputs, and either choices or very many states. The worst order
  /// then depends on how the outputs are used, and that use often brings symmetry.
  std::optional<Part> solve_module(const DynamicModule& module, const Signature& signature, bool markovian,
                                   Context context) {
    if (start_of(module.system, context.role) != IntegralPart::Start::Active) {
      std::optional<Part> integral = integrate(module, markovian, context);
      if (!integral) throw SpareFailed();
      return integral;
    }
    const bool single = module.outputs.size() == 1;
    const bool can_retreat = context.widened && !context.patient;
    const std::size_t modest = std::min(options_.most_steps, kModestChainSteps);
    std::optional<MarkovAutomaton> chain =
        markovian ? explore(module, options_.reductions, {modest}, budget_) : std::nullopt;
    if (!chain) {
      if (std::optional<Part> integral = integrate(module, markovian, context)) return integral;
      if (!markovian && !can_retreat) throw cannot_integrate(module);
    }
    if (!chain && markovian && (single || context.patient) &&
        std::ranges::find(too_large_, signature) == too_large_.end()) {
      chain = explore(module, options_.reductions, effort(single ? 0.6 : 0.1), budget_);
      if (!chain) too_large_.push_back(signature);
    }
    if (!chain && can_retreat && (single || !markovian)) throw WideningFailed();
    if (!single && (!chain || chain->has_choices)) return std::nullopt;
    if (!chain && !options_.allows_bounds) throw limit_reached("a Markov chain is too large");
    if (!chain)
      chain = explore_likeliest(module, options_.reductions, effort(0.6), options_.horizon, budget_);
    std::vector<Pattern> patterns = single ? std::vector<Pattern>() : chain->patterns;
    return Part{std::move(*chain), std::move(patterns)};
  }

  /// This share of the steps or, with a time limit, of the time that is left.
  [[nodiscard]] Effort effort(double share) const {
    if (!budget_.seconds())
      return {static_cast<std::size_t>(share * static_cast<double>(options_.most_steps))};
    return {SIZE_MAX, budget_.deadline(share)};
  }

  std::optional<Part> integrate(const DynamicModule& module, bool markovian, Context context) {
    const IntegralPart::Start start = start_of(module.system, context.role);
    const Role first = start == IntegralPart::Start::Active ? Role::Active : Role::Spare;
    std::optional<Stages> stages = find_stages(module, first == Role::Spare, markovian);
    if (!stages) return std::nullopt;
    if (context.depth >= kDeepestNesting) {
      if (markovian) return std::nullopt;
      throw limit_reached(fmt::format("dynamic gates over such laws nest more than {} deep", kDeepestNesting),
                          "merge nested gates into one with more inputs", module.system.place(stages->gate));
    }
    const Role later = stages->form != IntegralPart::Form::Standby
                           ? first
                           : (module.system.kind(stages->gate) == Kind::Seq ? Role::HeldBack : Role::Spare);
    IntegralPart integral{stages->form, start, {}, stages->stage_of_output, stages->has_ties};
    for (const System& input : stages->inputs) {
      const std::optional<PartId> part =
          plan_input(input, {context.depth + 1, integral.inputs.empty() ? first : later});
      if (!part) return std::nullopt;
      integral.inputs.push_back(*part);
    }
    if (integral.form == IntegralPart::Form::Por) {
      integral.inputs = {integral.inputs.front(),
                         store_.vote(1, {integral.inputs.begin() + 1, integral.inputs.end()})};
    }
    std::ranges::sort(integral.watched);
    std::vector<Pattern> patterns = nested_patterns(stages->stage_of_output, integral.watched);
    return Part{std::move(integral), std::move(patterns)};
  }

  std::optional<PartId> plan_input(const System& input, Context context) {
    try {
      const PartId part = plan_system(input, context);
      // The worst law of an input at each time need not be the law of any one order.
      return openness_of(store_.plan(), part).any() ? std::nullopt : std::optional(part);
    } catch (const SpareFailed&) {
      return std::nullopt;
    }
  }

  /// None failed, all failed, and then the first one, two and so on of the watched stages.
  static std::vector<Pattern> nested_patterns(const std::vector<std::uint32_t>& stage_of_output,
                                              const std::vector<std::uint32_t>& watched) {
    if (watched.size() == 1) return {};
    std::vector<Pattern> patterns = {Pattern(watched.size(), false), Pattern(watched.size(), true)};
    for (const std::uint32_t last_failed : std::span(watched).first(watched.size() - 1)) {
      Pattern& pattern = patterns.emplace_back();
      for (const std::uint32_t stage : stage_of_output) pattern.push_back(stage <= last_failed);
    }
    return patterns;
  }

  const PlanOptions& options_;
  bool expose_coins_;
  const Budget& budget_;
  PartStore store_;
  std::vector<Signature> too_open_, too_large_;
};

Plan plan_with_coins(const System& system, const PlanOptions& options, const Budget& budget) {
  const auto has_coin = [&](NodeId id) {
    return system.kind(id) == Kind::Dependency && system.probability(id) != 1;
  };
  if (options.reductions.decompose && std::ranges::any_of(system.ids(), has_coin)) {
    Plan plan = Planner(options, true, budget).run(system);
    if (!openness_of(plan, plan.top).choices) return plan;
  }
  return Planner(options, false, budget).run(system);
}

}  // namespace

Plan make_plan(const System& system, const PlanOptions& options, const Budget& budget) {
  const auto awaits_chain = [&](NodeId id) {
    return is_repaired(system, id) && !ctmc_of(system.lifetime(id));
  };
  if (std::ranges::any_of(system.ids(), awaits_chain))
    throw std::logic_error("a plan was asked for a system with repair");
  return with_networks(system, budget,
                       [&](const System& spelled) { return plan_with_coins(spelled, options, budget); });
}

std::optional<Plan> plan_as_one_chain(const System& system, const PlanOptions& options,
                                      const Budget& budget) {
  return Planner(options, false, budget)
      .run_as_one_chain(spell_out_networks(system, Cycles::AsDiagram, budget));
}

}  // namespace failtime::eval
