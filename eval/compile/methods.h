#pragma once

#include <functional>
#include <variant>
#include <vector>

#include "eval/compile/part_store.h"
#include "eval/compile/planner.h"
#include "eval/methods/automaton/dynamic_module.h"
#include "eval/methods/automaton/explore.h"

// The methods for one dynamic module, and the order in which they are tried.

namespace failtime::eval {

/// How the components of a system count time.
enum class Role : std::uint8_t { Active, Spare, HeldBack };

/// Where in a compilation a system or a module stands.
struct Context {
  std::size_t depth = 0;  ///< Of the integrals above it.
  Role role = Role::Active;
  bool is_widened = false;  ///< Some modules were joined with the gates around them.
  bool is_patient = false;  ///< Widening has failed once, so modules get their full effort as they are.
};

/// Why there is no part.
enum class Declined : std::uint8_t {
  NotApplicable,
  NotMarkovian,
  TooLarge,
  TiedInputs,
  /// It has several outputs, and either choices or very many states. The worst order then depends on how the
  /// outputs are used, and that use often brings symmetry.
  NeedsEnclosingModule,
  WidenedTooFar,
  InsideSpare,  ///< It has no integral, and so neither has the gate over that spare.
};

template <class T>
using Attempt = std::variant<T, Declined>;

class ModuleSolver {
 public:
  /// Compiles an input of an integral.
  using PlanInput = std::function<Attempt<PartId>(const System&, Context)>;

  struct Task {
    const DynamicModule& module;
    const Signature& signature;
    std::string example;
    bool is_markovian;
    Context context;
  };

  ModuleSolver(const PlanOptions& options, PartStore& store, PlanInput plan_input, const Budget& budget)
      : options_(options), store_(store), plan_input_(std::move(plan_input)), budget_(budget) {}

  /// Declines only where the caller has another way, and otherwise throws the refusal.
  [[nodiscard]] Attempt<Part> solve(const Task& task);
  [[nodiscard]] const std::vector<DeclinedAttempt>& declined() const { return declined_; }
  /// This share of the steps or, with a time limit, of the time that is left.
  [[nodiscard]] Effort effort(double share) const;

 private:
  [[nodiscard]] Attempt<Part> by_modest_chain(const Task& task);
  [[nodiscard]] Attempt<Part> by_integral(const Task& task);
  [[nodiscard]] Attempt<Part> by_full_chain(const Task& task);
  [[nodiscard]] Attempt<Part> by_partial_chain(const Task& task);

  const PlanOptions& options_;
  PartStore& store_;
  PlanInput plan_input_;
  const Budget& budget_;
  std::vector<Signature> too_large_;
  std::vector<DeclinedAttempt> declined_;
};

}  // namespace failtime::eval
