#include "eval/methods/automaton/explore.h"

#include <fmt/format.h>

#include <algorithm>
#include <deque>

#include "base/limits.h"
#include "base/packed_set.h"
#include "core/semantics/transitions.h"
#include "core/system/reversible.h"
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

/// What can no longer matter, and so what is alike, is known only where failures last.
Reductions usable(Reductions reductions, const System& system) {
  if (has_negation(system)) reductions.dont_care = reductions.symmetry = false;
  return reductions;
}

/// A depth-first walk over the states of a dynamic module. A state enters the chain after all that follow it.
class Explorer {
 public:
  Explorer(const DynamicModule& module, const Reductions& reductions, Effort effort, Cutoff cutoff,
           const Budget& budget)
      : module_(module),
        system_(module.system),
        reductions_(usable(reductions, system_)),
        can_recover_(has_negation(system_)),
        effort_(effort),
        cutoff_(cutoff),
        budget_(budget),
        transitions_(system_, module.list_single_points()),
        encoder_(module, reductions_.dont_care),
        visited_(encoder_),
        builder_(module.outputs.size(), reductions.lump),
        pattern_(module.outputs.size()) {
    if (reductions_.symmetry && system_.size() >= kSmallestSymmetric) symmetry_ = Symmetry(module, budget);
    for (const Immediate& each : transitions_.immediates()) {
      if (each.probability > 0)
        draws_.push_back({each, weight(each.probability), weight(1 - each.probability)});
    }
    for (const NodeId id : system_.ids()) {
      if (system_.kind(id) == Kind::Component && !is_decided_at_start(system_.lifetime(id)))
        clocks_.push_back({id});
    }
  }

  MarkovAutomaton run() && {
    frame(0).state = transitions_.start();
    MarkovAutomaton chain = std::move(builder_).finish(visit(0, 1));
    chain.explored = visited_.size();
    return chain;
  }

 private:
  /// An immediate with the weights of its two outcomes.
  struct Draw : Immediate {
    std::uint32_t hit, miss;
  };
  /// The weights of a component's next phase: if it is not the last, if it fails, and if it is spared.
  struct Rates {
    Activity activity;
    std::uint32_t phases, advance, fail, spare;
  };
  struct Clock {
    NodeId component;
    std::vector<Rates> known{};
  };
  struct Frame {
    State state;
    Codes codes;
    std::vector<MarkovAutomaton::Edge> edges, outcomes;
    std::vector<const Draw*> pending;
    std::vector<std::uint32_t> twins;
    std::vector<std::pair<std::size_t, std::size_t>> edges_of;
  };

  std::uint32_t weight(const Rational& value) { return value == 0 ? kNone : builder_.weight(value); }

  Rates rates_of(Clock& clock, Activity activity) {
    const auto known = std::ranges::find(clock.known, activity, &Rates::activity);
    if (known != clock.known.end()) return *known;
    const Lifetime& lifetime = system_.lifetime(clock.component);
    const bool is_wait = activity.is_wait && system_.waits(clock.component);
    const Law& law = is_wait ? *lifetime.dormant : lifetime.life;
    const auto* erlang = std::get_if<law::Gamma>(&law);
    const Rational rate =
        (erlang ? erlang->rate : std::get<law::Exponential>(law).rate) * transitions_.paces()[activity.pace];
    return clock.known.emplace_back(Rates{activity, is_wait ? 1 : phase_count(lifetime), weight(rate),
                                          weight(rate * lifetime.share),
                                          weight(rate * (1 - lifetime.share))});
  }

  /// Only a cutoff looks at the values of the weights, which the chain otherwise leaves open.
  [[nodiscard]] double likelihood_of(std::uint32_t weight) const {
    return cutoff_.threshold == 0 ? 1 : builder_.weight_value(weight);
  }

  Frame& frame(std::size_t depth) {
    if (depth > kDeepestPath) throw TooLarge();
    if (depth == frames_.size()) frames_.emplace_back();
    return frames_[depth];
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
    if (reductions_.commute && !draws_.empty()) take_sure_steps(depth);
    const bool is_over = transitions_.is_over(here.state);
    const std::uint32_t pattern = is_over ? 1 : pattern_of(here.state);
    if (is_over || (pattern == 1 && !can_recover_))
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
      state = builder_.state(Mode::Unexplored, can_recover_ ? 0 : pattern, here.edges);
    } else if (follow_immediates(depth, likelihood)) {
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
    return !transitions_.attempt(frames_[depth].state, component, next);
  }

  /// Makes the state in the next frame a copy of this one.
  State& copy_on(std::size_t depth) { return frame(depth + 1).state = frames_[depth].state; }

  void find_pending(Frame& here) const {
    here.pending.clear();
    for (const Draw& draw : draws_) {
      if (Transitions::is_pending(here.state, draw)) here.pending.push_back(&draw);
    }
  }

  /// Steps that leave neither a choice nor a chance need no states of their own.
  void take_sure_steps(std::size_t depth) {
    Frame& here = frames_[depth];
    const auto takes = [&](const Draw* draw) {
      return draw->miss == kNone && transitions_.commutes(*draw, here.pending) && step(depth, draw->victim);
    };
    for (find_pending(here); std::ranges::any_of(here.pending, takes); find_pending(here)) {
      std::swap(here.state, frames_[depth + 1].state);
    }
  }

  /// Adds an edge for each immediate that can be drawn now. False if none can, so that time passes.
  bool follow_immediates(std::size_t depth, double likelihood) {
    Frame& here = frames_[depth];
    find_pending(here);
    std::erase_if(here.pending,
                  [&](const Draw* draw) { return !encoder_.matters(here.codes, draw->holder); });
    // One that commutes with all others is best drawn first, whatever the aim: it can only add knowledge.
    const auto goes_first = [&](const Draw* draw) {
      return transitions_.commutes(*draw, here.pending) && follow_draw(depth, *draw, likelihood);
    };
    if (reductions_.commute && std::ranges::any_of(here.pending, goes_first)) return true;
    for (const Draw* draw : here.pending) follow_draw(depth, *draw, likelihood);
    return !here.edges.empty();
  }

  bool follow_draw(std::size_t depth, const Draw& draw, double likelihood) {
    if (!step(depth, draw.victim)) return false;
    Frame& here = frames_[depth];
    here.outcomes.assign(1, {visit(depth + 1, likelihood * likelihood_of(draw.hit)), draw.hit});
    if (draw.miss != kNone) {
      Transitions::miss(copy_on(depth), draw.holder);
      here.outcomes.push_back({visit(depth + 1, likelihood * likelihood_of(draw.miss)), draw.miss});
    }
    here.edges.push_back({builder_.state(Mode::Random, 0, here.outcomes), 0});
    return true;
  }

  /// Empty if the clock stands still, or cannot matter.
  [[nodiscard]] std::optional<Rates> running(const Frame& here, Clock& clock) {
    if (here.state[clock.component].fail_safe == 1 || !encoder_.matters(here.codes, clock.component))
      return std::nullopt;
    const Rates rates = rates_of(clock, transitions_.activity(here.state, clock.component));
    return rates.advance == kNone ? std::nullopt : std::optional(rates);
  }

  /// What a rate is multiplied by to estimate the likelihood of the path that takes it.
  [[nodiscard]] double likelihood_per_rate(const Frame& here, double likelihood) {
    if (cutoff_.threshold == 0) return 1;
    double total = 0;
    for (Clock& clock : clocks_) {
      if (const std::optional<Rates> rates = running(here, clock)) total += likelihood_of(rates->advance);
    }
    return likelihood * std::min(cutoff_.horizon, 1 / total);
  }

  void follow_clocks(std::size_t depth, double likelihood) {
    Frame& here = frames_[depth];
    const double per_rate = likelihood_per_rate(here, likelihood);
    symmetry_.find_twins(here.codes, here.twins);
    if (reductions_.symmetry) encoder_.find_twins(here.codes, here.twins);
    here.edges_of.resize(system_.size());
    for (Clock& clock : clocks_) {
      const std::optional<Rates> rates = running(here, clock);
      if (!rates) continue;
      const std::size_t own = index_of(clock.component);
      const std::size_t first_edge = here.edges.size();
      if (here.twins[own] == own) {
        follow_clock(depth, clock.component, *rates, per_rate);
      } else {
        const auto [from, to] = here.edges_of[here.twins[own]];
        for (std::size_t i = from; i < to; ++i) here.edges.push_back(here.edges[i]);
      }
      here.edges_of[own] = {first_edge, here.edges.size()};
    }
  }

  void follow_clock(std::size_t depth, NodeId component, const Rates& rates, double per_rate) {
    if (!step(depth, component)) return;
    const auto add_edge = [&](std::uint32_t rate) {
      const std::uint32_t target = visit(depth + 1, per_rate * likelihood_of(rate));
      frames_[depth].edges.push_back({target, rate});
    };
    if (frames_[depth].state[component].progress + 1U < rates.phases) {
      ++copy_on(depth)[component].progress;
      add_edge(rates.advance);
      return;
    }
    if (rates.fail != kNone) add_edge(rates.fail);
    if (rates.spare == kNone) return;
    Transitions::miss(copy_on(depth), component);
    add_edge(rates.spare);
  }

  const DynamicModule& module_;
  const System& system_;
  Reductions reductions_;
  bool can_recover_;
  Effort effort_;
  Cutoff cutoff_;
  const Budget& budget_;
  Transitions transitions_;
  DontCareEncoder encoder_;
  Visited visited_;
  MarkovAutomatonBuilder builder_;
  Symmetry symmetry_;
  std::vector<Draw> draws_;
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
