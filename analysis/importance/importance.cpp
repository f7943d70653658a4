#include "analysis/importance/importance.h"

#include <map>

#include "analysis/availability.h"
#include "analysis/importance/cut_unions.h"
#include "analysis/importance/diagnosis.h"
#include "analysis/importance/intervention.h"
#include "analysis/moment.h"
#include "base/limits.h"
#include "base/narrow.h"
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

/// Simplifies in ways that hold whatever a component does: while it works, each may fail at once, later or
/// never.
System simplify_for_any_laws(System system, const Budget& budget) {
  std::map<std::uint32_t, std::uint32_t> stand_ins;
  std::map<std::uint32_t, std::uint32_t> originals;
  for (const NodeId id : system.ids()) {
    budget.check_round(index_of(id));
    if (!has_importance(system, id)) continue;
    const auto [entry, is_new] = stand_ins.try_emplace(system[id].argument);
    if (is_new) {
      Lifetime open = system.lifetime(id);
      open.life = law::Opaque{entry->first};
      open.share = 1;
      originals[entry->second = system.intern(open)] = entry->first;
    }
    system[id].argument = entry->second;
  }
  system = simplify(dependencies_to_gates(std::move(system), false), Constants::Flags);
  for (const NodeId id : system.ids()) {
    const auto original = originals.find(system[id].argument);
    if (system.kind(id) == Kind::Component && original != originals.end())
      system[id].argument = original->second;
  }
  return system;
}

/// What holding something inside a piece does to the top, given what holding the piece does.
Influence through(const Influence& outer, const Influence& inner) {
  const auto mix = [&](const Probability<ExtendedDouble>& piece) {
    return Probability<ExtendedDouble>{
        piece.failed * outer.if_failed.failed + piece.working * outer.if_working.failed,
        piece.failed * outer.if_failed.working + piece.working * outer.if_working.working};
  };
  return {mix(inner.if_failed), mix(inner.if_working), outer.slope * inner.slope};
}

class ImportanceAnalysis final : public Pieces {
 public:
  ImportanceAnalysis(const System& original, const Decomposition& split, const Time& time,
                     ImportanceEffort effort, const Budget& budget)
      : original_(original),
        split_(split),
        system_(split.system),
        time_(time),
        budget_(budget),
        chances_(system_, time, budget),
        extractor_(
            split,
            [this](NodeId id) { return 2 * system_[id].argument + (has_importance(system_, id) ? 1 : 0); }),
        diagnoses_(effort != ImportanceEffort::Nothing),
        fv_steps_(effort == ImportanceEffort::AllForFv ? kMostDiagramSteps : kFreeFvSteps) {
    using enum Importance::Obstacle;
    if (diagnoses_) steered_ = find_steered(original);
    result_.fv_obstacle =
        !split.modules.empty() ? Dynamic : (has_negation(system_) ? Negation : (diagnoses_ ? None : Cost));
  }

  std::uint32_t component(NodeId id) override {
    const std::uint32_t piece = add(chances_(id));
    pieces_[piece].is_failed = system_.lifetime(id).is_house && !never_fails(system_.lifetime(id));
    if (has_importance(system_, id)) members_.push_back({piece, {id, kItself, {chances_(id).failed}}, false});
    return piece;
  }

  std::uint32_t module(std::uint32_t number) override {
    extractor_.select(split_.modules[number]);
    const auto [entry, is_new] = solved_.try_emplace(extractor_.signature());
    auto& [solved, diagnoses] = entry->second;
    if (is_new) solved = intervene(selected_system(), time_, budget_);
    const std::uint32_t piece = add(solved.chance);
    for (Interventions::Effect effect : solved.effects) {
      const NodeId inner = effect.component;
      effect.component = extractor_.nodes()[index_of(inner)];
      members_.push_back({piece, effect, true});
      const auto steered = steered_.find(system_.name(effect.component));
      if (steered == steered_.end() || steered->second.reach != Steered::Reach::OwnModule) continue;
      const auto [diagnosis, is_due] = diagnoses.try_emplace(effect.representative);
      if (is_due)
        diagnosis->second = diagnose(selected_system(), inner, solved.chance.failed, time_, budget_);
      members_.back().in_piece = &diagnosis->second;
    }
    result_.is_dynamic = true;
    if (solved.order_matters && has_negation(system_))
      throw unsupported("the order of dependencies matters in a model with negation",
                        "no exact method fits that");
    result_.order_matters = result_.order_matters || solved.order_matters;
    return piece;
  }

  [[nodiscard]] std::span<const NodeId> outputs(std::uint32_t module) const override {
    return split_.modules[module].outputs;
  }

  std::uint32_t circuit(bdd::Circuit circuit, NodeId gate) override {
    const std::unique_ptr<bdd::Diagram> diagram = bdd::build_exactly(circuit, {kMostDiagramSteps}, budget_);
    if (!diagram) throw diagram_too_large(system_, gate, circuit, "choose a part with --top");
    std::vector<Probability<ExtendedDouble>> chances;
    chances.reserve(circuit.variables.size());
    for (const bdd::Circuit::Variable& variable : circuit.variables)
      chances.push_back(pieces_[variable.id].chance);
    const Influences influences = find_influences(circuit, *diagram, chances, budget_);
    const std::uint32_t piece = add(influences.chance);
    for (std::size_t i = 0; i < chances.size(); ++i) {
      pieces_[circuit.variables[i].id].parent = piece;
      pieces_[circuit.variables[i].id].influence = influences.of_variables[i];
    }
    if (result_.fv_obstacle == Importance::Obstacle::None)
      add_cut_unions(circuit, *diagram, chances, gate == kNoNode);
    return piece;
  }

  Importance finish(std::uint32_t top) && {
    const Probability<ExtendedDouble> whole = pieces_[top].chance;
    if (whole.failed.is_zero())
      throw bad_input(
          "the system cannot have failed by this time, so no component has a share in its failure",
          "check the model, or ask for a later time");
    for (std::size_t i = pieces_.size(); i-- > 0;) {
      Piece& piece = pieces_[i];
      if (piece.parent != kNoParent) {
        piece.influence = through(pieces_[piece.parent].influence, piece.influence);
        piece.rest_of_cuts *= pieces_[piece.parent].rest_of_cuts;
      } else {
        piece.rest_of_cuts = i == top ? 1 : 0;
        piece.influence = i == top ? kItself : Influence{whole, whole, {}};
      }
    }
    result_.unreliability = whole.failed;
    diagnose_in_whole();
    for (const Member& member : members_) {
      budget_.check_round(result_.components.size());
      result_.components.push_back(measure(member));
    }
    return std::move(result_);
  }

 private:
  static constexpr std::uint32_t kNoParent = UINT32_MAX;
  static inline const Influence kItself = {{1, 0}, {0, 1}, {1}};

  struct Piece {
    Probability<ExtendedDouble> chance;
    std::uint32_t parent = kNoParent;
    Influence influence{};  // On its parent at first, and in the end on the top.
    // Likewise: the probability that all the rest of some minimal cut set with it has failed.
    ExtendedDouble rest_of_cuts = 0;
    bool is_failed = false;  // While all works.
  };
  struct Member {
    std::uint32_t piece;
    Interventions::Effect effect;
    bool is_in_module;
    const Diagnosis* in_piece = nullptr;
  };

  /// With tables of its own, or each change of a law would copy those of the whole system.
  [[nodiscard]] System selected_system() {
    System system = extractor_.module().system;
    system.rebuild_tables();
    return system;
  }

  /// The components that need the whole system, one of each set that mirror one another.
  void diagnose_in_whole() {
    const auto needs_whole = [](const auto& entry) {
      return entry.second.reach == Steered::Reach::WholeSystem;
    };
    if (std::ranges::none_of(steered_, needs_whole)) return;
    representatives_ = find_representatives(original_, budget_);
    for (const Member& member : members_) {
      const auto steered = steered_.find(system_.name(member.effect.component));
      if (steered != steered_.end() && needs_whole(*steered))
        in_whole_.try_emplace(representatives_[steered->second.id]);
    }
    std::vector<std::pair<const NodeId, Diagnosis>*> due;
    due.reserve(in_whole_.size());
    for (auto& entry : in_whole_) due.push_back(&entry);
    for_each_index(due.size(), budget_, [&](std::size_t i) {
      due[i]->second = diagnose(original_, due[i]->first, result_.unreliability, time_, budget_);
    });
  }

  std::uint32_t add(const Probability<ExtendedDouble>& chance) {
    pieces_.push_back({chance});
    return narrow(pieces_.size() - 1);
  }

  /// For the piece that was added last.
  void add_cut_unions(const bdd::Circuit& circuit, bdd::Diagram& diagram,
                      std::span<const Probability<ExtendedDouble>> chances, bool is_vote) {
    std::vector<bool> are_failed;
    are_failed.reserve(chances.size());
    for (const bdd::Circuit::Variable& variable : circuit.variables)
      are_failed.push_back(pieces_[variable.id].is_failed);
    std::optional<CutUnions> unions;
    if (is_vote) {  // Every set of enough inputs holds a minimal one with any of them.
      unions = {std::ranges::count(are_failed, true) >= circuit.signals.back().number, {}};
      for (const bdd::Circuit::Variable& variable : circuit.variables)
        unions->of_variables.push_back(unions->is_failed ? 0
                                                         : pieces_[variable.id].influence.if_failed.failed);
    } else {
      fv_steps_ += kFvStepsPerDiagramStep * diagram.manager.steps();
      unions = find_cut_unions(diagram, chances, are_failed, fv_steps_, budget_);
    }
    if (!unions) {
      result_.fv_obstacle = Importance::Obstacle::Cost;
      return;
    }
    pieces_.back().is_failed = unions->is_failed;
    for (std::size_t i = 0; i < chances.size(); ++i)
      pieces_[circuit.variables[i].id].rest_of_cuts = unions->of_variables[i];
  }

  void add_diagnosis(const Member& member, Importance::Component& component) const {
    const auto steered = steered_.find(component.name);
    if (steered == steered_.end()) {
      component.failed = component.probability;
      component.diagnostic = component.fussell_vesely;
      return;
    }
    if (steered->second.reach == Steered::Reach::TooCostly) return;
    const Steered& own = steered->second;
    auto [failed, with_top] =
        member.in_piece ? *member.in_piece
                        : (own.reach == Steered::Reach::WholeSystem
                               ? in_whole_.at(representatives_[own.id])
                               : diagnose(original_, own.id, result_.unreliability, time_, budget_));
    component.failed = failed;
    // The worst orders for the two probabilities of the quotient need not be the same.
    if (!with_top || (member.in_piece && !failed) || result_.order_matters) return;
    const Influence& outer = pieces_[member.piece].influence;
    if (member.in_piece) with_top = *failed * Estimate{outer.if_working.failed} + *with_top * outer.slope;
    component.diagnostic = *with_top * Estimate{1 / result_.unreliability};
  }

  Importance::Component measure(const Member& member) {
    const Influence& outer = pieces_[member.piece].influence;
    const Influence own = through(outer, member.effect.influence);
    const Probability<ExtendedDouble> chance = chances_(member.effect.component);
    const ExtendedDouble& whole = result_.unreliability;
    const Estimate criticality = outer.slope * member.effect.gain * Estimate{1 / whole};
    const ExtendedDouble achievement = own.if_failed.failed / whole;
    const std::string_view name = system_.name(member.effect.component);
    Importance::Component component = {
        std::string(name),
        std::string(system_.label(name)),
        {chance.failed},
        own.slope,
        criticality,
        member.is_in_module
            ? Estimate{chance.failed, chance.failed * 1e-14} + Estimate{chance.working} * criticality
            : Estimate{chance.failed * achievement},
        {achievement},
        {own.if_working.failed.is_zero() ? ExtendedDouble::infinity() : whole / own.if_working.failed}};
    if (result_.fv_obstacle == Importance::Obstacle::None)
      component.fv = {chance.failed * pieces_[member.piece].rest_of_cuts / whole};
    if (diagnoses_) add_diagnosis(member, component);
    return component;
  }

  const System& original_;
  const Decomposition& split_;
  const System& system_;
  const Time& time_;
  const Budget& budget_;
  ComponentChances chances_;
  Extractor extractor_;
  bool diagnoses_;
  std::size_t fv_steps_;
  std::map<std::string_view, Steered> steered_;
  std::unordered_map<Signature, std::pair<Interventions, std::map<NodeId, Diagnosis>>, SignatureHash> solved_;
  NodeMap<NodeId> representatives_;
  std::map<NodeId, Diagnosis> in_whole_;
  std::vector<Piece> pieces_;
  std::vector<Member> members_;
  Importance result_;
};

Importance weigh(const System& system, const Time& time, ImportanceEffort effort, const Budget& budget) {
  KnownTime(system).check(time);
  const Decomposition split = decompose_into_modules(simplify_for_any_laws(system, budget));
  ImportanceAnalysis analysis(system, split, time, effort, budget);
  const std::uint32_t top = outline_statics(split, ModuleTree(split), analysis, budget);
  return std::move(analysis).finish(top);
}

}  // namespace

Importance find_importance(const System& system, const Time& time, ImportanceEffort effort,
                           const Budget& budget) {
  const bool is_repaired = has_repair(system);
  Importance importance =
      with_networks(is_repaired ? with_own_availabilities(system, time, budget) : system, budget,
                    [&](const System& spelled) { return weigh(spelled, time, effort, budget); });
  importance.has_repair = is_repaired;
  return importance;
}

}  // namespace failtime::eval
