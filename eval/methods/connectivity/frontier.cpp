#include "eval/methods/connectivity/frontier.h"

#include <fmt/format.h>

#include <array>

#include "base/hash.h"
#include "base/index_table.h"
#include "base/limits.h"
#include "base/narrow.h"
#include "eval/methods/connectivity/frontier_states.h"
#include "eval/methods/connectivity/route.h"

namespace failtime::eval {
namespace {

/// What a state costs in the end, in its table, its diagram and its evaluation.
constexpr double kBytesPerState = 64;

class Layer {
 public:
  std::uint32_t find_or_add(const FrontierState& state) {
    std::uint64_t hash = 0;
    for (const std::uint32_t word : state) hash = mix(hash, word);
    const std::uint32_t number = table_.find_or_add(
        hash, narrow(size()), [&](std::size_t other) { return std::ranges::equal(state, (*this)[other]); });
    if (number == size()) {
      words_.insert(words_.end(), state.begin(), state.end());
      first_.push_back(narrow(words_.size()));
    }
    return number;
  }
  [[nodiscard]] std::size_t size() const { return first_.size() - 1; }
  [[nodiscard]] std::span<const std::uint32_t> operator[](std::size_t number) const {
    return std::span(words_).subspan(first_[number], first_[number + 1] - first_[number]);
  }

 private:
  std::vector<std::uint32_t> words_, first_ = {0};
  IndexTable table_;
};

class Sweeper {
 public:
  Sweeper(const Graph& graph, NodeId gate, const Sweep& sweep, const Budget& budget)
      : graph_(graph), gate_(gate), sweep_(sweep), budget_(budget) {
    for (std::size_t i = 0; i < sweep.steps.size(); ++i) {
      if (sweep.steps[i].input != Network::kPerfect) choices_.push_back(i);
    }
    choices_.push_back(sweep.steps.size());
  }

  [[nodiscard]] std::vector<NodeId> inputs() const {
    std::vector<NodeId> inputs;
    for (const std::size_t i : std::span(choices_).first(choices_.size() - 1))
      inputs.push_back(graph_.inputs(gate_)[sweep_.steps[i].input]);
    return inputs;
  }

  /// Both lists are sorted.
  template <class Rules>
  std::shared_ptr<const bdd::Table> run(const Rules& rules, std::span<const std::uint32_t> sources,
                                        std::span<const std::uint32_t> targets) {
    note_terminals(sources, targets);
    auto table = std::make_shared<bdd::Table>();
    Layer layer;
    state_ = rules.start();
    table->root = advance(rules, 0, choices_.front(), true, layer);
    std::array<std::size_t, kWidestSweep + 1> layers_left{};
    for (const std::size_t i : std::span(choices_).first(choices_.size() - 1))
      ++layers_left.at(sweep_.steps[i].width);
    for (std::size_t choice = 0; choice + 1 < choices_.size(); ++choice) {
      const std::size_t width = sweep_.steps[choices_[choice]].width;
      --layers_left.at(width);
      check_size(layer.size(), std::span(layers_left).subspan(width));
      budget_.report("sweeping a network",
                     static_cast<double>(choice) / static_cast<double>(choices_.size()));
      Layer next;
      std::vector<bdd::Table::Node>& nodes = table->layers.emplace_back(layer.size());
      for (std::size_t number = 0; number < nodes.size(); ++number) {
        budget_.check_round(states_++);
        for (const bool works : {true, false}) {
          state_.assign(layer[number].begin(), layer[number].end());
          nodes[number][works ? 0 : 1] = advance(rules, choices_[choice], choices_[choice + 1], works, next);
        }
      }
      layer = std::move(next);
    }
    return table;
  }

 private:
  void note_terminals(std::span<const std::uint32_t> sources, std::span<const std::uint32_t> targets) {
    terminals_.clear();
    std::size_t sources_left = sources.size();
    std::size_t targets_left = targets.size();
    for (const Sweep::Step& step : sweep_.steps) {
      const bool enters = step.form == Sweep::Step::Form::Enter;
      const bool is_source = enters && std::ranges::binary_search(sources, step.vertex);
      const bool is_target = enters && std::ranges::binary_search(targets, step.vertex);
      sources_left -= is_source ? 1 : 0;
      targets_left -= is_target ? 1 : 0;
      terminals_.push_back({is_source, is_target, sources_left == 0, sources_left + targets_left == 0});
    }
  }

  /// A layer to come that is as wide as this one is taken to be as large, and to double with each further
  /// vertex for the first few.
  void check_size(std::size_t layer, std::span<const std::size_t> layers_left) const {
    auto expected = static_cast<double>(states_ + layer);
    for (std::size_t more = 0; more < layers_left.size(); ++more)
      expected += static_cast<double>((layer * layers_left[more])
                                      << std::min<std::size_t>(more, layer > 1000 ? 3 : 0));
    const double room = static_cast<double>(budget_.bytes()) / kBytesPerState;
    if (expected <= (budget_.seconds() ? room : std::min(room, kMostFrontierStates))) return;
    throw too_wide(
        graph_, gate_,
        fmt::format("its narrowest sweep keeps {} vertices open, and is heading for more than {:.0e} states",
                    sweep_.width, expected));
  }

  /// Takes the steps from one choice to the next; only the first of them can fail.
  template <class Rules>
  std::uint32_t advance(const Rules& rules, std::size_t first, std::size_t end, bool works, Layer& next) {
    for (std::size_t i = first; i < end; ++i) {
      if (i > first && sweep_.steps[i].form == Sweep::Step::Form::Enter) rules.tidy(state_);
      const Fate fate = rules.take(state_, sweep_.steps[i], terminals_[i], works || i > first);
      if (fate != Fate::Open) return fate == Fate::Cut ? bdd::Table::kTrue : bdd::Table::kFalse;
    }
    if (end == sweep_.steps.size()) throw std::logic_error("a sweep ended without a verdict");
    rules.tidy(state_);
    return bdd::Table::kFirstNode + next.find_or_add(state_);
  }

  const Graph& graph_;
  NodeId gate_;
  const Sweep& sweep_;
  const Budget& budget_;
  std::vector<std::size_t> choices_;  // The steps that have an input, and then the end.
  std::vector<Terminals> terminals_;
  FrontierState state_;
  std::size_t states_ = 0;
};

}  // namespace

Cuts find_cuts(const Graph& graph, NodeId gate, const Budget& budget) {
  const Connection connection = essential_part(graph.connection(gate));
  const std::optional<Sweep> sweep = plan_sweep(connection, budget);
  if (!sweep)
    throw too_wide(graph, gate, fmt::format("every sweep keeps more than {} vertices open", kWidestSweep));
  Sweeper sweeper(graph, gate, *sweep, budget);
  Cuts cuts = {sweeper.inputs(), {}};
  if (std::ranges::all_of(connection.network->links, &Network::Link::is_two_way)) {
    cuts.tables.push_back(sweeper.run(Groups(sweep->width), connection.sources, connection.targets));
    return cuts;
  }
  for (const std::uint32_t& source : connection.sources)
    cuts.tables.push_back(sweeper.run(Reaches(sweep->width), {&source, 1}, connection.targets));
  return cuts;
}

}  // namespace failtime::eval
