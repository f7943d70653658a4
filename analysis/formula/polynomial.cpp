#include "analysis/formula/polynomial.h"

#include <fmt/format.h>

#include <boost/multiprecision/gmp.hpp>

#include "base/limits.h"
#include "base/narrow.h"
#include "core/system/repair.h"
#include "eval/compile/dependencies.h"
#include "eval/compile/outline.h"
#include "eval/compile/simplify.h"
#include "eval/methods/bdd/race.h"
#include "eval/methods/connectivity/spelling.h"

namespace failtime::eval {
namespace {

using Whole = boost::multiprecision::number<boost::multiprecision::gmp_int, boost::multiprecision::et_off>;
using Coefficients = std::vector<Whole>;

/// Each piece is the chance of the outcome that is asked for.
class Multiplier final : public Pieces {
 public:
  Multiplier(const System& system, bool of_failure, Diagnostics& diagnostics, const Budget& budget)
      : system_(system), of_failure_(of_failure), diagnostics_(diagnostics), budget_(budget) {}

  std::uint32_t component(NodeId id) override {
    const Lifetime& lifetime = system_.lifetime(id);
    if (never_fails(lifetime) || lifetime.is_house) return add(constant(!never_fails(lifetime)));
    if (first_ == kNoNode) first_ = id;
    const Lifetime& first = system_.lifetime(first_);
    if ((first.life != lifetime.life || first.share != lifetime.share) && !std::exchange(has_warned_, true)) {
      diagnostics_.warning(
          system_[id].where,
          fmt::format("{} and {} have different laws", system_.mention(first_), system_.mention(id)),
          "the polynomial is that of the same structure with equal components");
    }
    return add({0, 1});
  }

  std::uint32_t module(std::uint32_t /*number*/) override {
    throw std::logic_error("a static system has a core");
  }
  [[nodiscard]] std::span<const NodeId> outputs(std::uint32_t /*core*/) const override { return {}; }

  std::uint32_t circuit(bdd::Circuit circuit, NodeId gate) override {
    const std::unique_ptr<bdd::Diagram> diagram = bdd::build_exactly(circuit, {kMostDiagramSteps}, budget_);
    if (!diagram) throw diagram_too_large(system_, gate, circuit, "choose a part with --top");
    const bdd::Manager& manager = diagram->manager;
    std::vector<bdd::Function> nodes = manager.nodes_of(diagram->upper);
    std::ranges::stable_sort(nodes, std::greater{}, [&](bdd::Function node) { return manager.level(node); });
    std::vector<Coefficients> values = {constant(false), constant(true)};
    values.resize(manager.size());
    std::vector<std::uint32_t> uses(manager.size());
    for (const bdd::Function node : nodes) {
      for (const bool value : {false, true}) ++uses[index_of(manager.branch(node, value))];
    }
    for (const bdd::Function node : nodes) {
      const std::size_t with = index_of(manager.branch(node, of_failure_));
      const std::size_t without = index_of(manager.branch(node, !of_failure_));
      values[index_of(node)] =
          choose(pieces_[circuit.variables[diagram->variable_at[manager.level(node)]].id], values[with],
                 values[without]);
      for (const std::size_t branch : {with, without}) {
        if (--uses[branch] == 0) values[branch] = Coefficients();
      }
    }
    return add(std::move(values[index_of(diagram->upper)]));
  }

  [[nodiscard]] std::vector<std::string> digits_of(std::uint32_t piece) const {
    std::vector<std::string> digits;
    for (const Whole& coefficient : pieces_[piece]) digits.push_back(coefficient.str());
    return digits.empty() ? std::vector<std::string>{"0"} : digits;
  }

 private:
  [[nodiscard]] Coefficients constant(bool is_failed) const {
    return is_failed == of_failure_ ? Coefficients{1} : Coefficients();
  }

  std::uint32_t add(Coefficients coefficients) {
    pieces_.push_back(std::move(coefficients));
    return narrow(pieces_.size() - 1);
  }

  Coefficients choose(const Coefficients& chance, const Coefficients& with, const Coefficients& without) {
    budget_.check();
    Coefficients result = without;
    result.resize(std::max(with.size(), without.size()) + chance.size());
    for (std::size_t i = 0; i < std::max(with.size(), without.size()); ++i) {
      const Whole gain = (i < with.size() ? with[i] : 0) - (i < without.size() ? without[i] : 0);
      products_ += 4 + (gain == 0 ? 0 : chance.size() * (1 + mpz_size(gain.backend().data()) / 8));
      for (std::size_t j = 0; j < chance.size() && gain != 0; ++j)
        mpz_addmul(result[i + j].backend().data(), gain.backend().data(), chance[j].backend().data());
    }
    if (products_ > kMostCoefficientProducts && !budget_.seconds())
      throw limit_reached("the polynomial is too large",
                          "choose a smaller size, or allow more with --timeout");
    while (!result.empty() && result.back() == 0) result.pop_back();
    return result;
  }

  const System& system_;
  bool of_failure_;
  Diagnostics& diagnostics_;
  const Budget& budget_;
  std::vector<Coefficients> pieces_;
  NodeId first_ = kNoNode;
  bool has_warned_ = false;
  std::size_t products_ = 0;
};

void require_static(const System& system) {
  for (const NodeId id : system.ids()) {
    const Kind kind = system.kind(id);
    const bool ties =
        kind == Kind::Inspection ||
        (kind == Kind::Component ? system.lifetime(id).transient || system[id].is_level : is_dynamic(kind));
    if (!ties) continue;
    throw limit_reached(
        fmt::format(
            "a polynomial needs independent components of two states under static gates, but there is {}",
            system.mention(id)),
        kind == Kind::Spare ? "--without-spares leaves the spares out" : "'eval' still computes the numbers",
        system.place(id));
  }
}

}  // namespace

ReliabilityPolynomial find_polynomial(const System& system, bool of_failure, Diagnostics& diagnostics,
                                      const Budget& budget) {
  const System relevant = prune(system);
  if (has_repair(relevant)) require_static(relevant);
  return with_networks(relevant, budget, [&](const System& spelled) {
    System simple = simplify(dependencies_to_gates(spelled, false), Constants::Flags);
    require_static(simple);
    NodeMap<bool> forced(simple.size());
    const Decomposition split = decompose(std::move(simple), std::move(forced));
    Multiplier multiplier(split.system, of_failure, diagnostics, budget);
    return ReliabilityPolynomial{
        of_failure, multiplier.digits_of(outline_statics(split, ModuleTree(split), multiplier, budget))};
  });
}

}  // namespace failtime::eval
