#include "eval/simulation/trial.h"

#include <algorithm>
#include <bit>

namespace failtime::eval::sim {

Trial::Trial(const Layout& layout, double horizon)
    : layout_(layout),
      horizon_(horizon),
      logic_(layout.system, layout.gates),
      trajectories_(layout.modules_and_pieces) {
  clear();
}

void Trial::clear() {
  for (std::vector<Event>& events : events_) events.clear();
  for (std::vector<std::size_t>& ends : ends_) ends.assign(1, 0);
}

void Trial::add(std::span<const Life> lives) {
  in_modules_.clear();
  for (const Life& life : lives) {
    const Layout::Place& place = layout_.places[life.clock];
    if (place.module != Layout::kNoModule) {
      in_modules_.push_back(life);
      continue;
    }
    events_[0].push_back({place.node, place.quantile ? kTimed : life.clock, life.age});
    if (layout_.may_have_choices) events_[1].push_back(events_[0].back());
  }
  const auto module_of = [this](const Life& life) { return layout_.places[life.clock].module; };
  if (!std::ranges::is_sorted(in_modules_, {}, module_of))
    std::ranges::sort(in_modules_, {},
                      [&](const Life& life) { return std::pair(module_of(life), life.clock); });
  for (std::span<const Life> rest = in_modules_; !rest.empty();) {
    const std::uint32_t module = module_of(rest.front());
    const auto count = static_cast<std::size_t>(
        std::ranges::find_if(rest, [&](const Life& life) { return module_of(life) != module; }) -
        rest.begin());
    const Layout::Module& whole = layout_.modules[module];
    for (const Layout::Module& piece : whole.pieces.empty() ? std::span(&whole, 1) : std::span(whole.pieces))
      run_module(piece, rest.first(count));
    rest = rest.subspan(count);
  }
  for (const std::size_t end : {0U, 1U}) ends_[end].push_back(events_[end].size());
}

std::size_t Trial::choose(std::size_t count) {
  if (choices_made_ == choices_.size()) choices_.emplace_back(0, count);
  return choices_[choices_made_++].first;
}

void Trial::run_once(const Layout::Module& module, std::span<const Life> lives) {
  const std::size_t number = module.number;
  if (!trajectories_[number]) {
    trajectories_[number] = std::make_unique<Trajectory>(
        module.system, module.single_points, [this](std::size_t count) { return choose(count); },
        layout_.quantiles, layout_.budget);
  }
  Trajectory& trajectory = *trajectories_[number];
  trajectory.reset();
  for (const auto& [clock, age] : lives) {
    NodeId node = layout_.places[clock].node;
    if (!module.in_module.empty()) {
      const auto own = std::ranges::lower_bound(module.in_module, node);
      if (own == module.in_module.end() || *own != node) continue;
      node = node_at(static_cast<std::size_t>(own - module.in_module.begin()));
    }
    trajectory.set(node, layout_.clocks[clock].is_wait, age);
  }
  choices_made_ = 0;
  trajectory.begin();
  times_.assign(module.outputs.size(), HUGE_VAL);
  for (bool goes_on = true; goes_on;) {
    bool is_open = false;
    for (std::size_t i = 0; i < times_.size(); ++i) {
      if (times_[i] < HUGE_VAL) continue;
      if (trajectory.has_failed(module.outputs[i].first) || trajectory.is_over())
        times_[i] = trajectory.now();
      is_open = is_open || times_[i] == HUGE_VAL;
    }
    goes_on = is_open && trajectory.advance(horizon_);
  }
}

void Trial::run_module(const Layout::Module& module, std::span<const Life> lives) {
  run_once(module, lives);
  if (!layout_.may_have_choices && choices_.empty()) {
    for (std::size_t i = 0; i < times_.size(); ++i) {
      if (times_[i] < HUGE_VAL) events_[0].push_back({module.outputs[i].second, kTimed, times_[i]});
    }
    return;
  }
  earliest_ = latest_ = times_;
  for (std::size_t orders = 1; !choices_.empty();) {
    if (++choices_.back().first == choices_.back().second) {
      choices_.pop_back();
      continue;
    }
    layout_.budget.check_round(orders);
    run_once(module, lives);
    for (std::size_t i = 0; i < times_.size(); ++i) {
      earliest_[i] = std::min(earliest_[i], times_[i]);
      latest_[i] = std::max(latest_[i], times_[i]);
    }
    if (++orders > kMostOrders || (!layout_.is_monotone && earliest_ != latest_)) {
      throw unsupported(
          "the order of dependencies matters for " + module.system.mention(module.system.top()) +
              (layout_.is_monotone ? ", and it has too many orders" : ", in a model that can mend"),
          kHintToFixOrder, module.system.place(module.system.top()));
    }
  }
  for (std::size_t i = 0; i < times_.size(); ++i) {
    if (earliest_[i] < HUGE_VAL) events_[0].push_back({module.outputs[i].second, kTimed, earliest_[i]});
    if (latest_[i] < HUGE_VAL) events_[1].push_back({module.outputs[i].second, kTimed, latest_[i]});
  }
}

std::span<Trial::Event> Trial::events_of(End end, std::size_t lane) {
  const auto side = static_cast<std::size_t>(end);
  return std::span(events_[side]).subspan(ends_[side][lane], ends_[side][lane + 1] - ends_[side][lane]);
}

void Trial::clear_leaves(End end) {
  for (const Event& event : events_[static_cast<std::size_t>(end)]) logic_[event.leaf] = 0;
}

Lanes Trial::failed_at(End end, double time, std::span<const double> chances) {
  const std::size_t count = ends_[0].size() - 1;
  for (std::size_t lane = 0; lane < count; ++lane) {
    for (const auto& [leaf, clock, when] : events_of(end, lane)) {
      if (clock == kTimed ? when <= time && when < HUGE_VAL : when < chances[clock])
        logic_[leaf] |= Lanes{1} << lane;
    }
  }
  const Lanes failed = logic_.run() & first_lanes(count);
  clear_leaves(end);
  return failed;
}

/// By bisection in all lanes at once. The event that fails the top is among a lane's unknown ones, and all
/// earlier ones are set.
std::array<double, kLaneCount> Trial::failure_times(End end) {
  std::array<double, kLaneCount> times{};
  times.fill(HUGE_VAL);
  std::array<std::span<Event>, kLaneCount> unknown{};
  Lanes open = failed_at(end, horizon_, {});
  const auto for_each_open = [&open](auto visit) {
    for (Lanes rest = open; rest != 0; rest &= rest - 1)
      visit(static_cast<std::size_t>(std::countr_zero(rest)), rest & ~(rest - 1));
  };
  for_each_open([&](std::size_t lane, Lanes /*bit*/) { unknown[lane] = events_of(end, lane); });
  while (open != 0) {
    for_each_open([&](std::size_t lane, Lanes bit) {
      const std::span<Event> events = unknown[lane];
      if (events.size() == 1) {
        times[lane] = events.front().time;
        open ^= bit;
        return;
      }
      std::ranges::nth_element(events, events.begin() + std::ssize(events) / 2, {}, &Event::time);
      for (const Event& event : events.first(events.size() / 2)) logic_[event.leaf] |= bit;
    });
    const Lanes failed = open != 0 ? logic_.run() : 0;
    for_each_open([&](std::size_t lane, Lanes bit) {
      const std::size_t half = unknown[lane].size() / 2;
      unknown[lane] = (failed & bit) != 0 ? unknown[lane].first(half) : unknown[lane].subspan(half);
      for (const Event& event : unknown[lane].first((failed & bit) != 0 ? half : 0))
        logic_[event.leaf] &= ~bit;
    });
  }
  clear_leaves(end);
  return times;
}

}  // namespace failtime::eval::sim
