#include "eval/methods/automaton/explore.h"

#include <fmt/format.h>

#include <algorithm>
#include <deque>

#include "base/limits.h"
#include "base/packed_set.h"
#include "core/semantics/dependency_conflicts.h"
#include "core/semantics/step.h"
#include "eval/methods/automaton/builder.h"
#include "eval/methods/automaton/dont_care.h"
#include "eval/methods/automaton/symmetry.h"

namespace failtime::eval {
namespace {

using Mode = MarkovAutomaton::Mode;

constexpr std::uint32_t kNone = UINT32_MAX;
constexpr std::size_t kSmallestSymmetric = 8;  // Nodes; below this the search costs more than it saves.

struct TooLarge {};

/// Leaves states unexplored when the path to them is less likely than `threshold` by time `horizon`.
struct Cutoff {
  double threshold = 0, horizon = 0;
};

/// The visited states, each with its state in the chain.
class Visited {
 public:
  struct Entry {
    std::uint32_t state = kNone;
    float likelihood = 0;
  };

  explicit Visited(const DontCareEncoder& encoder) : codes_(encoder.widths()) {}

  std::size_t find_or_add(const Codes& codes) {
    const std::size_t number = codes_.find_or_add(codes);
    if (number == entries_.size()) entries_.emplace_back();
    return number;
  }

  Entry& operator[](std::size_t number) { return entries_[number]; }
  [[nodiscard]] std::size_t size() const { return entries_.size(); }
  [[nodiscard]] std::size_t bytes() const { return size() * sizeof(Entry) + codes_.bytes(); }

 private:
  PackedSet codes_;
  std::vector<Entry> entries_;
};

/// A depth-first walk over the states of a dynamic module. A state enters the chain after all that follow it.
class Explorer {
 public:
  Explorer(const DynamicModule& module, const Reductions& reductions, Effort effort, Cutoff cutoff,
           const Budget& budget)
      : module_(module),
        system_(module.system),
        reductions_(reductions),
        effort_(effort),
        cutoff_(cutoff),
        budget_(budget),
        stepper_(system_),
        encoder_(module, reductions.dont_care),
        visited_(encoder_),
        builder_(module.outputs.size(), reductions.lump),
        pattern_(module.outputs.size()) {
    if (reductions.symmetry && system_.size() >= kSmallestSymmetric) symmetry_ = Symmetry(module, budget);
    for (const NodeId id : system_.ids()) {
      if (module.single_points[id]) single_points_.push_back(id);
      if (system_.kind(id) == Kind::Dependency)
        add_coin(id, system_.inputs(id).back(), system_.probability(id));
      if (system_.kind(id) == Kind::Component) add_component(id, system_.lifetime(id));
    }
    if (reductions.commute && coins_.size() > 1) conflicts_.emplace(system_);
  }

  MarkovAutomaton run() && {
    frame(0).state = stepper_.start();
    MarkovAutomaton chain = std::move(builder_).finish(visit(0, 1));
    chain.explored = visited_.size();
    return chain;
  }

 private:
  /// A failure that takes no time: a dependency, or a component that may be failed from the start.
  struct Immediate {
    NodeId holder, victim;
    std::uint32_t hit, miss;
  };
  /// The weights of a component's next phase: if it is not the last, if it fails, and if it is spared.
  struct Pace {
    std::uint32_t advance = kNone, fail = kNone, spare = kNone;
  };
  struct Clock {
    NodeId component;
    Pace active, dormant;
    std::uint32_t phases, dormant_phases;
  };
  struct Frame {
    State state;
    Codes codes;
    std::vector<MarkovAutomaton::Edge> edges, outcomes;
    std::vector<const Immediate*> pending;
    std::vector<std::uint32_t> twins;
    std::vector<std::pair<std::size_t, std::size_t>> edges_of;
  };

  std::uint32_t weight(const Rational& value) { return value == 0 ? kNone : builder_.weight(value); }

  void add_coin(NodeId holder, NodeId victim, const Rational& probability) {
    if (probability > 0) coins_.push_back({holder, victim, weight(probability), weight(1 - probability)});
  }

  void add_component(NodeId id, const Lifetime& lifetime) {
    if (const auto* fixed = std::get_if<law::Fixed>(&lifetime.life)) {
      add_coin(id, id, fixed->probability);
      return;
    }
    const auto* erlang = std::get_if<law::Gamma>(&lifetime.life);
    const Rational& rate = erlang ? erlang->rate : std::get<law::Exponential>(lifetime.life).rate;
    const auto pace = [&](const Rational& each) {
      const std::uint32_t whole = weight(each);
      if (lifetime.share == 1) return Pace{whole, whole, kNone};
      return Pace{whole, weight(each * lifetime.share), weight(each * (1 - lifetime.share))};
    };
    Clock clock = {id, pace(rate), {}, phase_count(lifetime), phase_count(lifetime)};
    if (!system_.waits(id)) {
      clock.dormant = clock.active;
    } else if (lifetime.dormant) {
      clock.dormant = pace(std::get<law::Exponential>(*lifetime.dormant).rate);
      clock.dormant_phases = 1;
    } else {
      clock.dormant = pace(rate * lifetime.dormancy);
    }
    clocks_.push_back(clock);
  }

  Frame& frame(std::size_t depth) {
    if (depth > kDeepestPath) throw TooLarge();
    if (depth == frames_.size()) frames_.emplace_back();
    return frames_[depth];
  }

  [[nodiscard]] bool is_over(const State& state) const {
    return std::ranges::any_of(single_points_, [&](NodeId id) { return state[id].failed == 1; });
  }

  std::uint32_t pattern_of(const State& state) {
    if (pattern_.size() == 1) return state[module_.outputs.front()].failed;
    for (std::size_t i = 0; i < pattern_.size(); ++i) pattern_[i] = state[module_.outputs[i]].failed == 1;
    return builder_.pattern(pattern_);
  }

  void keep_within_effort() {
    if (++steps_ > effort_.steps) throw TooLarge();
    if (steps_ % 4096 != 0) return;
    // Vectors double as they grow, and solving needs room too.
    if (budget_.elapsed() > effort_.deadline || visited_.bytes() + builder_.bytes() > budget_.bytes() / 8)
      throw TooLarge();
    budget_.check();
    budget_.report(fmt::format("exploring a Markov chain: {} states", visited_.size()),
                   std::max(static_cast<double>(steps_) / static_cast<double>(effort_.steps),
                            budget_.elapsed() / effort_.deadline));
  }

  /// A state that was cut short is explored again when a much likelier path reaches it.
  [[nodiscard]] bool serves(const Visited::Entry& known, double likelihood) const {
    return known.state != kNone && (!builder_.is_partial(known.state) || likelihood < 8 * known.likelihood);
  }

  /// The chain's state for the state in the frame at this depth.
  std::uint32_t visit(std::size_t depth, double likelihood) {
    keep_within_effort();
    Frame& here = frame(depth);
    here.edges.clear();
    if (reductions_.commute && !coins_.empty()) throw_sure_coins(depth);
    const std::uint32_t pattern = is_over(here.state) ? 1 : pattern_of(here.state);
    if (pattern == 1)
      return all_failed_ != kNone ? all_failed_ : all_failed_ = builder_.state(Mode::Timed, 1, here.edges);

    encoder_.compute(here.state, here.codes);
    key_ = here.codes;
    if (reductions_.symmetry) encoder_.forget_spare_identity(here.state, key_);
    symmetry_.normalize(key_);
    const std::size_t number = visited_.find_or_add(key_);
    if (serves(visited_[number], likelihood)) return visited_[number].state;
    const std::size_t mirror = symmetry_.improve(key_) ? visited_.find_or_add(key_) : number;
    if (serves(visited_[mirror], likelihood)) return (visited_[number] = visited_[mirror]).state;

    std::uint32_t state = kNone;
    if (likelihood < cutoff_.threshold) {
      state = builder_.state(Mode::Unexplored, pattern, here.edges);
    } else if (follow_coins(depth, likelihood)) {
      state = builder_.state(Mode::Choice, pattern, here.edges);
    } else {
      follow_clocks(depth, likelihood);
      state = builder_.state(Mode::Timed, pattern, here.edges);
    }
    visited_[number] = visited_[mirror] = {state, static_cast<float>(likelihood)};
    return state;
  }

  /// Puts the state after a failure in the next frame. False if the step is forbidden.
  bool step(std::size_t depth, NodeId component) {
    State& next = frame(depth + 1).state;
    next = frames_[depth].state;
    return stepper_.fail(next, component) && (!is_transient(system_.lifetime(component)) || is_over(next));
  }

  /// The cell of a node in the next frame, which is a copy of this one.
  Cell& alter(std::size_t depth, NodeId id) { return (frame(depth + 1).state = frames_[depth].state)[id]; }

  void find_pending(Frame& here) const {
    here.pending.clear();
    for (const Immediate& coin : coins_) {
      const Cell& cell = here.state[coin.holder];
      if (coin.holder == coin.victim ? cell.failed == 0 && cell.fail_safe == 0
                                     : stepper_.is_pending(here.state, coin.holder)) {
        here.pending.push_back(&coin);
      }
    }
  }

  /// A coin that commutes with all others is best thrown first, whatever the aim: it can only add knowledge.
  bool goes_first(const Frame& here, const Immediate* coin) {
    return std::ranges::none_of(here.pending, [&](const Immediate* other) {
      return other != coin && conflicts_->between(coin->victim, other->victim);
    });
  }

  /// Steps that leave neither a choice nor a chance need no states of their own.
  void throw_sure_coins(std::size_t depth) {
    Frame& here = frames_[depth];
    const auto throws = [&](const Immediate* coin) {
      return coin->miss == kNone && goes_first(here, coin) && step(depth, coin->victim);
    };
    for (find_pending(here); std::ranges::any_of(here.pending, throws); find_pending(here)) {
      std::swap(here.state, frames_[depth + 1].state);
    }
  }

  /// Adds an edge for each coin that can be thrown now. False if none can, so that time passes.
  bool follow_coins(std::size_t depth, double likelihood) {
    Frame& here = frames_[depth];
    find_pending(here);
    std::erase_if(here.pending,
                  [&](const Immediate* coin) { return !encoder_.matters(here.codes, coin->holder); });
    const auto throws_first = [&](const Immediate* coin) {
      return goes_first(here, coin) && throw_coin(depth, *coin, likelihood);
    };
    if (reductions_.commute && std::ranges::any_of(here.pending, throws_first)) return true;
    for (const Immediate* coin : here.pending) throw_coin(depth, *coin, likelihood);
    return !here.edges.empty();
  }

  bool throw_coin(std::size_t depth, const Immediate& coin, double likelihood) {
    if (!step(depth, coin.victim)) return false;
    Frame& here = frames_[depth];
    here.outcomes.assign(1, {visit(depth + 1, likelihood * builder_.weight_value(coin.hit)), coin.hit});
    if (coin.miss != kNone) {
      alter(depth, coin.holder).fail_safe = 1;
      here.outcomes.push_back({visit(depth + 1, likelihood * builder_.weight_value(coin.miss)), coin.miss});
    }
    here.edges.push_back({builder_.state(Mode::Random, 0, here.outcomes), 0});
    return true;
  }

  [[nodiscard]] const Pace* running_pace(const Frame& here, const Clock& clock) const {
    const Cell& cell = here.state[clock.component];
    const Pace& pace = cell.dormant == 1 ? clock.dormant : clock.active;
    return cell.fail_safe == 0 && pace.advance != kNone && encoder_.matters(here.codes, clock.component)
               ? &pace
               : nullptr;
  }

  /// What a rate is multiplied by to estimate the likelihood of the path that takes it.
  [[nodiscard]] double likelihood_per_rate(const Frame& here, double likelihood) const {
    if (cutoff_.threshold == 0) return 1;
    double total = 0;
    for (const Clock& clock : clocks_) {
      if (const Pace* pace = running_pace(here, clock)) total += builder_.weight_value(pace->advance);
    }
    return likelihood * std::min(cutoff_.horizon, 1 / total);
  }

  void follow_clocks(std::size_t depth, double likelihood) {
    Frame& here = frames_[depth];
    const double per_rate = likelihood_per_rate(here, likelihood);
    symmetry_.find_twins(here.codes, here.twins);
    if (reductions_.symmetry) encoder_.find_twins(here.codes, here.twins);
    here.edges_of.resize(system_.size());
    for (const Clock& clock : clocks_) {
      const Pace* pace = running_pace(here, clock);
      if (!pace) continue;
      const std::size_t own = index_of(clock.component);
      const std::size_t first_edge = here.edges.size();
      if (here.twins[own] == own) {
        follow_clock(depth, clock, *pace, per_rate);
      } else {
        const auto [from, to] = here.edges_of[here.twins[own]];
        for (std::size_t i = from; i < to; ++i) here.edges.push_back(here.edges[i]);
      }
      here.edges_of[own] = {first_edge, here.edges.size()};
    }
  }

  /// A component whose failure is forbidden does not age.
  void follow_clock(std::size_t depth, const Clock& clock, const Pace& pace, double per_rate) {
    if (!step(depth, clock.component)) return;
    const auto add_edge = [&](std::uint32_t rate) {
      const std::uint32_t target = visit(depth + 1, per_rate * builder_.weight_value(rate));
      frames_[depth].edges.push_back({target, rate});
    };
    const Cell cell = frames_[depth].state[clock.component];
    if (cell.progress + 1U < (cell.dormant == 1 ? clock.dormant_phases : clock.phases)) {
      ++alter(depth, clock.component).progress;
      add_edge(pace.advance);
      return;
    }
    if (pace.fail != kNone) add_edge(pace.fail);
    if (pace.spare == kNone) return;
    alter(depth, clock.component).fail_safe = 1;
    add_edge(pace.spare);
  }

  const DynamicModule& module_;
  const System& system_;
  Reductions reductions_;
  Effort effort_;
  Cutoff cutoff_;
  const Budget& budget_;
  Stepper stepper_;
  DontCareEncoder encoder_;
  Visited visited_;
  MarkovAutomatonBuilder builder_;
  Symmetry symmetry_;
  std::optional<DependencyConflicts> conflicts_;
  std::vector<NodeId> single_points_;
  std::vector<Immediate> coins_;
  std::vector<Clock> clocks_;
  std::deque<Frame> frames_;
  Codes key_;
  Pattern pattern_;
  std::uint32_t all_failed_ = kNone;
  std::size_t steps_ = 0;
};

std::optional<MarkovAutomaton> attempt(const DynamicModule& module, const Reductions& reductions,
                                       Effort effort, Cutoff cutoff, const Budget& budget) {
  try {
    return Explorer(module, reductions, effort, cutoff, budget).run();
  } catch (const TooLarge&) {
    return std::nullopt;
  }
}

}  // namespace

std::optional<MarkovAutomaton> explore(const DynamicModule& module, const Reductions& reductions,
                                       Effort effort, const Budget& budget) {
  return attempt(module, reductions, effort, {}, budget);
}

MarkovAutomaton explore_likeliest(const DynamicModule& module, const Reductions& reductions, Effort effort,
                                  double horizon, const Budget& budget) {
  // A threshold above 1 leaves the first state unexplored, which always succeeds.
  Cutoff cutoff = {2, horizon};
  MarkovAutomaton best = attempt(module, reductions, effort, cutoff, budget).value();
  while (best.is_partial && cutoff.threshold > 1e-30) {
    cutoff.threshold /= 8;
    std::optional<MarkovAutomaton> deeper = attempt(module, reductions, effort, cutoff, budget);
    if (!deeper) break;
    best = std::move(*deeper);
  }
  return best;
}

}  // namespace failtime::eval
