#include "eval/plan/jumps.h"

#include <set>

#include "base/sorting.h"
#include "core/system/reversible.h"

namespace failtime::eval {
namespace {

using Op = Expression::Op;

/// slope * time + offset.
struct Line {
  double slope, offset;
};

std::optional<Line> as_line(const Expression& expression) {
  if (expression.op == Op::Literal) return Line{0, static_cast<double>(expression.value)};
  if (expression.op == Op::Name) return Line{1, 0};
  const std::optional<Line> a =
      expression.operands.size() == 2 ? as_line(expression.operands[0]) : std::nullopt;
  const std::optional<Line> b = a ? as_line(expression.operands[1]) : std::nullopt;
  if (!b) return std::nullopt;
  if (expression.op == Op::Add) return Line{a->slope + b->slope, a->offset + b->offset};
  if (expression.op == Op::Subtract) return Line{a->slope - b->slope, a->offset - b->offset};
  if (expression.op == Op::Multiply && a->slope * b->slope == 0)
    return Line{a->slope * b->offset + b->slope * a->offset, a->offset * b->offset};
  if (expression.op == Op::Divide && b->slope == 0) return Line{a->slope / b->offset, a->offset / b->offset};
  return std::nullopt;
}

/// Where the argument passes `phase` and each multiple of `step` from there.
void add_passages(const Expression& argument, double phase, double step, std::vector<Jumps>& found,
                  bool begins_there = false) {
  const std::optional<Line> line = as_line(argument);
  const double period = line ? std::fabs(step / line->slope) : 0;
  if (!std::isnormal(period)) return;
  const double some = (phase - line->offset) / line->slope;
  if (!std::isfinite(some)) return;
  const bool is_first = begins_there && line->slope > 0 && some > 0;
  found.push_back({is_first ? some : some - period * std::floor(some / period), period});
}

void gather_jumps(const Expression& expression, std::vector<Jumps>& found) {
  const std::vector<Expression>& x = expression.operands;
  const auto number = [&](std::size_t i) {
    return x[i].op == Op::Literal ? static_cast<double>(x[i].value) : 0;
  };
  if (expression.op == Op::Remainder) add_passages(x.front(), 0, number(1), found);
  if (expression.op == Op::Floor || expression.op == Op::Ceil) add_passages(x.front(), 0, 1, found);
  if (expression.op == Op::PeriodicTest) {
    const std::size_t period = x.size() == 11 ? 3 : x.size() - 3;
    add_passages(x.back(), number(period + 1), number(period), found, true);
    if (x.size() == 11) add_passages(x.back(), number(period + 1) + number(6), number(period), found, true);
  }
  for (const Expression& operand : x) gather_jumps(operand, found);
}

}  // namespace

std::vector<Jumps> find_jumps(const System& system, bool of_state) {
  std::vector<Jumps> found;
  if (!has_reversible(system)) return found;
  const NodeMap<bool> relevant = find_relevant(system);
  std::set<std::uint32_t> seen;
  for (const NodeId id : system.ids()) {
    if (!relevant[id]) continue;
    if (is_formula(system, id) && seen.insert(system[id].argument).second)
      gather_jumps(*std::get<law::Formula>(system.lifetime(id).life).expression, found);
    if (of_state && system.kind(id) == Kind::Inspection && system.schedule(id).phases == 0)
      found.push_back({0, static_cast<double>(system.schedule(id).value)});
  }
  sort_unique(found);
  return found;
}

}  // namespace failtime::eval
