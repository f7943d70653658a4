#include "core/elaborate/common_cause.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <numeric>

#include "base/limits.h"
#include "core/ast/notation.h"
#include "core/ast/symbolic.h"
#include "core/elaborate/component.h"
#include "core/system/arithmetic.h"

namespace failtime {
namespace {

Rational choose(std::size_t n, std::size_t k) {
  Rational ways = 1;
  for (std::size_t i = 0; i < std::min(k, n - k); ++i)
    ways = ways * static_cast<std::int64_t>(n - i) / static_cast<std::int64_t>(i + 1);
  return ways;
}

/// Arithmetic on factors: on numbers as far as they are numbers, and else on formulas in the time.
struct Factor {
  Factor(std::int64_t number = 0) : value(literal_of(number)) {}
  Factor(const Rational& number) : value(literal_of(number)) {}
  Factor(Expression expression) : value(std::move(expression)) {}

  [[nodiscard]] bool is_number() const { return value.op == Expression::Op::Literal; }
  [[nodiscard]] bool is_zero() const { return is_number() && value.value == 0; }
  template <class Operation>
  static Factor apply(Expression::Op op, const Factor& a, const Factor& b, Operation operation) {
    return a.is_number() && b.is_number() ? Factor(operation(a.value.value, b.value.value))
                                          : Factor(combined(op, a.value, b.value));
  }
  friend Factor operator+(const Factor& a, const Factor& b) {
    return apply(Expression::Op::Add, a, b, std::plus{});
  }
  friend Factor operator-(const Factor& a, const Factor& b) {
    return apply(Expression::Op::Subtract, a, b, std::minus{});
  }
  friend Factor operator*(const Factor& a, const Factor& b) {
    return apply(Expression::Op::Multiply, a, b, std::multiplies{});
  }
  friend Factor operator/(const Factor& a, const Factor& b) {
    return apply(Expression::Op::Divide, a, b, std::divides{});
  }

  Expression value;
};

/// The part of a member's failures in which k members fail, before it is shared among the sets of that size.
std::vector<Factor> parts_by_size(CauseFactors::Form form, const std::vector<Factor>& factors,
                                  std::size_t members) {
  std::vector<Factor> parts;
  if (form == CauseFactors::Form::Beta) {
    parts.resize(members);
    parts.front() = 1 - factors.front();
    parts.back() = factors.front();
  } else if (form == CauseFactors::Form::Mgl) {
    Factor further = 1;
    for (const Factor& factor : factors)
      parts.push_back(std::exchange(further, further * factor) * (1 - factor));
    parts.push_back(further);
  } else {
    for (const Factor& factor : factors) parts.push_back(factor * (std::ssize(parts) + 1));
    const Factor total = std::accumulate(parts.begin(), parts.end(), Factor(0));
    for (Factor& part : parts) part = part / total;
  }
  return parts;
}

/// A rate or a hazard is shared out; a probability is too, as the Open-PSA format does.
std::optional<Law> scaled(const Law& law, const Factor& factor) {
  const auto* fixed = std::get_if<law::Fixed>(&law);
  const auto* formula = std::get_if<law::Formula>(&law);
  if (formula || (fixed && !factor.is_number())) {
    const Expression product = combined(Expression::Op::Multiply, factor.value,
                                        formula ? *formula->expression : literal_of(fixed->probability));
    return law::Formula{std::make_shared<Expression>(product), to_text(product)};
  }
  if (!factor.is_number()) return std::nullopt;
  const Rational& share = factor.value.value;
  if (fixed) return law::Fixed{fixed->probability * share};
  if (const auto* shifted = std::get_if<law::Shifted>(&law)) {
    const std::optional<Law> base = scaled(unshifted(*shifted), factor);
    return base ? shifted_by(*base, shifted->shift) : std::nullopt;
  }
  if (const auto* exponential = std::get_if<law::Exponential>(&law))
    return law::Exponential{exponential->rate * share};
  const auto* weibull = std::get_if<law::Weibull>(&law);
  if (!weibull) return std::nullopt;
  return share == 0 ? Law(law::Exponential{0})
                    : law::Weibull{weibull->shape, weibull->scale / pow(share, 1 / weibull->shape)};
}

/// Empty if a mistake was reported.
std::optional<Factor> evaluate_factor(const Expression& factor, Scope& scope, Diagnostics& diagnostics) {
  const bool varies = mentions(factor, kTimeName) && !scope.is_parameter(kTimeName) &&
                      !scope.uses_index(symbol_of(std::string(kTimeName)));
  if (varies) return scope.in_time(factor);
  return evaluate_quantity(Quantity::Probability, factor, scope, diagnostics);
}

/// Of alpha and phi factors. False if a mistake was reported.
bool check_sum(CauseFactors::Form form, const std::vector<Factor>& factors, Span where,
               Diagnostics& diagnostics) {
  const Factor total = std::accumulate(factors.begin(), factors.end(), Factor(0));
  const bool is_phi = form == CauseFactors::Form::Phi;
  if (!total.is_number()) {
    if (is_phi)
      diagnostics.warning(where, "these factors change with time, so their sum is not checked",
                          "make sure that it is 1 at each time");
    return true;
  }
  const Rational& sum = total.value.value;
  if (std::max(sum - 1, 1 - sum) * 10'000 <= 1) return true;
  const std::string problem = fmt::format("these factors add up to {}, not to 1", sum.text());
  if (is_phi || sum == 0) {
    diagnostics.error(where, problem, "give one for each number of members that fail together, from 1 on");
    return false;
  }
  diagnostics.warning(where, problem,
                      "only their ratios count; the first is for a failure of one member alone");
  return true;
}

NodeMap<bool> find_under_dynamic(const Graph& graph) {
  NodeMap<bool> under(graph.size());
  std::vector<NodeId> open;
  std::ranges::copy_if(graph.ids(), std::back_inserter(open),
                       [&](NodeId id) { return is_dynamic(graph.kind(id)); });
  while (!open.empty()) {
    const std::span<const NodeId> inputs = graph.inputs(open.back());
    open.pop_back();
    for (const NodeId input : inputs) {
      if (!under[input]) open.push_back(input);
      under[input] = true;
    }
  }
  return under;
}

class CauseSplitter {
 public:
  CauseSplitter(Graph& graph, Diagnostics& diagnostics)
      : graph_(graph),
        diagnostics_(diagnostics),
        under_dynamic_(find_under_dynamic(graph)),
        grouped_(graph.size()) {}

  void split(const CauseGroup& group) {
    members_.assign(graph_.inputs(group.node).begin(), graph_.inputs(group.node).end());
    if (!are_fit(group.node)) return;
    const Law law = graph_.lifetime(members_.front()).life;
    if (!std::ranges::all_of(group.shares,
                             [&](const Factor& share) { return scaled(law, share).has_value(); })) {
      diagnostics_.error(graph_[group.node].where, "factors that change with time cannot share out a rate",
                         "give the members unavailability= or prob=, or use constant factors");
      return;
    }
    std::vector<std::vector<NodeId>> causes(members_.size());
    for (std::size_t size = 2; size <= group.shares.size(); ++size) {
      if (Factor(group.shares[size - 1]).is_zero()) continue;
      Lifetime lifetime;
      lifetime.life = *scaled(law, group.shares[size - 1]);
      add_causes(group.node, size, graph_.intern(lifetime), causes);
    }
    for (std::size_t i = 0; i < members_.size(); ++i) {
      Lifetime own = graph_.lifetime(members_[i]);
      own.life = *scaled(law, group.shares.front());
      graph_[members_[i]].argument = graph_.intern(own);
      attach(group.node, members_[i], std::move(causes[i]));
    }
  }

 private:
  bool are_fit(NodeId group) {
    for (const NodeId member : members_) {
      const auto reject = [&](std::string_view problem) {
        diagnostics_.error(
            graph_[group].where, fmt::format("{} {}", graph_.mention(member), problem),
            "a group has components of one law: a rate, a Weibull law, a probability or an unavailability");
        return false;
      };
      if (grouped_[member]) return reject("is in a common-cause group twice");
      grouped_[member] = true;
      if (graph_.kind(member) != Kind::Component)
        return reject("is a gate, and cannot be in a common-cause group");
      const Lifetime& lifetime = graph_.lifetime(member);
      if (lifetime.life != graph_.lifetime(members_.front()).life)
        return reject("has another law than the first member of its group");
      if (is_repairable(lifetime))
        return reject("is repaired, which has no established meaning in a common-cause group");
      if (lifetime.share != 1 || lifetime.is_house || lifetime.transient || !scaled(lifetime.life, 1))
        return reject("has a law that cannot be shared out among causes");
    }
    return true;
  }

  void add_causes(NodeId group, std::size_t size, std::uint32_t lifetime,
                  std::vector<std::vector<NodeId>>& causes) {
    std::vector<bool> is_hit(members_.size());
    std::fill_n(is_hit.begin(), size, true);
    for (bool more = true; more; more = std::prev_permutation(is_hit.begin(), is_hit.end())) {
      std::vector<std::string_view> names;
      for (std::size_t i = 0; i < members_.size(); ++i) {
        if (!is_hit[i]) continue;
        names.push_back(graph_.name(members_[i]));
        causes[i].push_back(node_at(graph_.size()));
      }
      const std::string name = size == members_.size()
                                   ? std::string(graph_.name(group))
                                   : fmt::format("{}{{{}}}", graph_.name(group), fmt::join(names, ","));
      graph_.add({.argument = lifetime, .where = graph_[group].where}, name);
    }
  }

  /// Under a dynamic element a cause is a dependency, which joins no spare modules and fails in steps of its
  /// own.
  void attach(NodeId group, NodeId member, std::vector<NodeId> causes) {
    const Node own = graph_[member];
    if (under_dynamic_[member]) {
      const Node dependency = {
          .kind = Kind::Dependency, .argument = graph_.intern(Rational(1)), .where = graph_[group].where};
      for (const NodeId cause : causes)
        graph_.add(dependency, std::string(graph_.name(group)), std::array{cause, member});
      return;
    }
    causes.insert(causes.begin(), graph_.add(own, std::string(graph_.name(member))));
    graph_[member] = {.kind = Kind::Or, .where = own.where};
    graph_.set_inputs(member, causes);
  }

  Graph& graph_;
  Diagnostics& diagnostics_;
  NodeMap<bool> under_dynamic_, grouped_;
  std::vector<NodeId> members_;
};

}  // namespace

std::vector<Expression> find_shares(const CauseFactors& factors, std::size_t members, Span where,
                                    Scope& scope, Diagnostics& diagnostics) {
  using enum CauseFactors::Form;
  std::vector<Factor> values;
  for (const Expression& factor : factors.values) {
    if (const auto value = evaluate_factor(factor, scope, diagnostics)) values.push_back(*value);
  }
  if (values.size() < factors.values.size() || members < 2) return {};
  const std::size_t most = factors.form == Beta ? 1 : (factors.form == Mgl ? members - 1 : members);
  if (values.size() > most) {
    diagnostics.error(where, fmt::format("this group of {} has {} factors", members, values.size()),
                      fmt::format("give it {} at most", most));
    return {};
  }
  if (factors.form >= Alpha && !check_sum(factors.form, values, where, diagnostics)) return {};
  std::vector<Factor> shares = factors.form == Phi ? values : parts_by_size(factors.form, values, members);
  Rational causes = 0;
  for (std::size_t size = 1; size <= shares.size() && causes <= kMostCauses; ++size) {
    if (shares[size - 1].is_zero()) continue;
    if (factors.form != Phi) shares[size - 1] = shares[size - 1] / choose(members - 1, size - 1);
    if (size > 1) causes = causes + choose(members, size);
  }
  std::vector<Expression> result;
  std::ranges::transform(shares, std::back_inserter(result), &Factor::value);
  if (causes <= kMostCauses) return result;
  diagnostics.error(
      where, fmt::format("this group has more than {} sets of members that can fail together", kMostCauses),
      "use fewer factors, or a beta factor");
  return {};
}

void split_common_causes(Graph& graph, std::span<const CauseGroup> groups, Diagnostics& diagnostics) {
  if (groups.empty()) return;
  CauseSplitter splitter(graph, diagnostics);
  for (const CauseGroup& group : groups) splitter.split(group);
}

}  // namespace failtime
