#include "eval/simulation/strata.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <random>

#include "base/limits.h"
#include "eval/methods/voting.h"
#include "eval/simulation/session.h"

namespace failtime::eval::sim {
namespace {

constexpr std::size_t kResamples = 5000;
constexpr double kFewestInStratum = 8;

/// The place past the last stands for all higher counts.
std::vector<ExtendedDouble> binomial_counts(std::size_t size, const Probability<ExtendedDouble>& chance,
                                            std::size_t most) {
  std::vector<ExtendedDouble> counts(std::min(size, most + 1) + 1);
  ExtendedDouble term = exp(log_of(chance.working, chance.failed) * from_count<ExtendedDouble>(size));
  for (std::size_t k = 0; k <= size; ++k) {
    counts[std::min(k, most + 1)] += term;
    term *= chance.failed / chance.working * from_count<ExtendedDouble>(size - k) /
            from_count<ExtendedDouble>(k + 1);
  }
  return counts;
}

}  // namespace

std::vector<bool> find_vital(const Layout& layout, std::span<const Leaf> leaves) {
  std::vector<Lanes> failed(layout.is_monotone ? (leaves.size() + kLaneCount - 1) / kLaneCount : 0);
  const std::size_t parts = std::min<std::size_t>(failed.size(), layout.budget.threads());
  for_each_index(parts, layout.budget, [&](std::size_t part) {
    LaneLogic logic(layout.system, layout.gates);
    for (std::size_t word = part; word < failed.size(); word += parts) {
      layout.budget.check();
      const std::span<const Leaf> own =
          leaves.subspan(word * kLaneCount, std::min(kLaneCount, leaves.size() - word * kLaneCount));
      for (std::size_t lane = 0; lane < own.size(); ++lane) logic[own[lane].node] = Lanes{1} << lane;
      failed[word] = logic.run();
      for (const Leaf& leaf : own) logic[leaf.node] = 0;
    }
  });
  std::vector<bool> is_vital(leaves.size());
  for (std::size_t i = 0; i < leaves.size() && layout.is_monotone; ++i)
    is_vital[i] = (failed[i / kLaneCount] >> (i % kLaneCount)) % 2 == 1;
  return is_vital;
}

Strata::Strata(const Layout& layout, std::span<const Leaf> leaves, const std::vector<bool>& is_vital,
               std::uint64_t samples)
    : layout_(layout) {
  std::vector<Alike<ExtendedDouble>> vital;
  std::vector<Leaf> others;
  for (std::size_t i = 0; i < leaves.size(); ++i) {
    if (is_vital[i]) {
      vital.push_back({leaves[i].chance, 1});
    } else if (leaves[i].chance.working < 1e-100) {
      certain_.push_back(leaves[i].node);
      beyond_ += leaves[i].chance.working;
    } else if (!leaves[i].chance.failed.is_zero()) {
      others.push_back(leaves[i]);
    }
  }
  vital_ = at_least<ExtendedDouble>(1, vital, layout.budget);
  count_failures(others);
  lay_out_strata(samples);
}

void Strata::count_failures(std::span<const Leaf> leaves) {
  std::map<std::pair<long double, long double>, std::size_t> numbers;
  std::vector<Probability<ExtendedDouble>> chances;
  double mean = 0;
  for (const auto& [node, chance] : leaves) {
    const auto [entry, is_new] =
        numbers.try_emplace({chance.failed.long_log(), chance.working.long_log()}, groups_.size());
    if (is_new) chances.push_back(chance);
    (is_new ? groups_.emplace_back() : groups_[entry->second]).nodes.push_back(node);
    mean += static_cast<double>(chance.failed);
  }
  const std::size_t most =
      std::min(leaves.size(), static_cast<std::size_t>(mean + 12 * std::sqrt(mean)) + 40);
  if (groups_.size() * most > kMostStrataCells)
    throw limit_reached("there are too many different components to stratify by their failures",
                        "use --method direct");
  groups_.push_back({{}, {1}, std::vector<ExtendedDouble>(most + 2)});
  groups_.back().onwards.front() = 1;
  for (std::size_t i = chances.size(); i-- > 0;) {
    layout_.budget.check();
    Group& group = groups_[i];
    group.counts = binomial_counts(group.nodes.size(), chances[i], most);
    group.onwards.resize(most + 2);
    for (std::size_t rest = 0; rest < most + 2; ++rest) {
      const ExtendedDouble& later = groups_[i + 1].onwards[rest];
      for (std::size_t own = 0; own < group.counts.size() && !later.is_zero(); ++own)
        group.onwards[std::min(own + rest, most + 1)] += group.counts[own] * later;
    }
  }
  beyond_ += groups_.front().onwards.back();
}

void Strata::lay_out_strata(std::uint64_t samples) {
  const std::span<const ExtendedDouble> weights =
      std::span(groups_.front().onwards).first(groups_.front().onwards.size() - 1);
  LaneLogic logic(layout_.system, layout_.gates);
  for (const NodeId node : certain_) logic[node] = 1;
  auto& side = logic.run() % 2 == 1 ? known_.failed : known_.working;
  side = weights.front();
  // With the vital leaves set aside, one failure is never enough.
  const std::size_t first = layout_.is_monotone && certain_.empty() ? 2 : 1;
  if (first == 2 && weights.size() > 1) known_.working += weights[1];
  ExtendedDouble total = 0;
  for (std::size_t k = first; k < weights.size(); ++k) total += weights[k];
  const ExtendedDouble least = total * kFewestInStratum / from_count<ExtendedDouble>(samples);
  ExtendedDouble left = total;
  for (std::size_t k = first; k < weights.size(); left -= weights[k++]) {
    if (strata_.empty() || (strata_.back().weight >= least && left >= least)) strata_.push_back({k, k, 0});
    strata_.back().end = k + 1;
    strata_.back().weight += weights[k];
  }
  for (const Stratum& stratum : strata_)
    allocation_.push_back((allocation_.empty() ? 0 : allocation_.back()) +
                          static_cast<double>(stratum.weight / total));
}

void Strata::draw(const Stratum& stratum, Random& random, Lanes lane, LaneLogic& logic,
                  std::vector<NodeId>& touched) const {
  std::size_t left = stratum.first;
  for (ExtendedDouble rest = stratum.weight * random.uniform(); left + 1 < stratum.end; ++left) {
    rest -= groups_.front().onwards[left];
    if (rest < 0) break;
  }
  for (std::size_t i = 0; left > 0 && i + 1 < groups_.size(); ++i) {
    const Group& group = groups_[i];
    const std::size_t most = std::min(left, group.nodes.size());
    std::size_t own = i + 2 == groups_.size() ? most : 0;
    for (ExtendedDouble rest = group.onwards[left] * random.uniform(); own < most; ++own) {
      rest -= group.counts[own] * groups_[i + 1].onwards[left - own];
      if (rest < 0) break;
    }
    left -= own;
    // Floyd's way to choose so many.
    for (std::size_t size = group.nodes.size() - own; size++ < group.nodes.size();) {
      const NodeId any = group.nodes[random.below(size)];
      logic[touched.emplace_back((logic[any] & lane) == 0 ? any : group.nodes[size - 1])] |= lane;
    }
  }
}

Job Strata::job(double cost) const {
  const auto make_worker = [this]() -> Worker {
    auto logic = std::make_shared<LaneLogic>(layout_.system, layout_.gates);
    for (const NodeId node : certain_) (*logic)[node] = ~Lanes{0};
    return [this, logic, touched = std::vector<NodeId>()](Stream stream, std::uint64_t first,
                                                          std::size_t count, std::span<double> sums) mutable {
      std::array<std::size_t, kLaneCount> strata{};
      for (std::size_t done = 0; done < count; done += kLaneCount) {
        const std::size_t lanes = std::min(kLaneCount, count - done);
        for (std::size_t lane = 0; lane < lanes; ++lane) {
          // Multiples of the golden ratio spread evenly, however many are taken.
          const double place = static_cast<double>((first + done + lane) * 0x9E3779B97F4A7C15ULL) * 0x1p-64;
          strata[lane] = std::min(
              strata_.size() - 1,
              static_cast<std::size_t>(std::ranges::upper_bound(allocation_, place) - allocation_.begin()));
          Random random(stream, first + done + lane);
          draw(strata_[strata[lane]], random, Lanes{1} << lane, *logic, touched);
        }
        const Lanes failed = logic->run();
        for (std::size_t lane = 0; lane < lanes; ++lane) ++sums[2 * strata[lane] + (failed >> lane) % 2];
        for (const NodeId node : touched) (*logic)[node] = 0;
        touched.clear();
      }
    };
  };
  std::string purpose = "strata";
  for (std::size_t i = 0; i < strata_.size(); ++i)
    purpose += fmt::format(" {} {:.6g}", strata_[i].first, allocation_[i]);
  return {2 * strata_.size(), block_for(cost), make_worker, &layout_.system, purpose};
}

ProbabilityInterval Strata::with_vital(const Interval& failed, const Interval& working) const {
  const auto whole = [this](const Interval& sampled, const ExtendedDouble& known,
                            const ExtendedDouble& outside) {
    const auto add = [&](const ExtendedDouble& part) {
      return std::min(outside + vital_.working * (known + part), ExtendedDouble(1));
    };
    return Interval{add(sampled.value), add(sampled.lower), add(sampled.upper + beyond_)};
  };
  return {whole(failed, known_.failed, vital_.failed), whole(working, known_.working, 0)};
}

ProbabilityInterval Strata::outlook(const Progress& progress, Stream stream, double confidence) const {
  ExtendedDouble total = 0;
  for (const Stratum& stratum : strata_) total += stratum.weight;
  std::vector<double> shifts(kResamples);
  Probability<double> found = {0, 0};
  Probability<double> room = {0, 0};
  for (std::size_t i = 0; i < strata_.size(); ++i) {
    const auto share = static_cast<double>(strata_[i].weight / total);
    const double hits = progress.sums[2 * i + 1];
    const double samples = std::max(1.0, progress.sums[2 * i] + hits);
    found = {found.failed + share * hits / samples, found.working + share * (samples - hits) / samples};
    double& side = 2 * hits < samples ? room.failed : room.working;
    side = std::max(side, share * std::min(1.0, unseen(confidence) / samples));
    if (hits == 0 || hits == samples) continue;
    Random random(stream, i);
    std::binomial_distribution<std::int64_t> resample(static_cast<std::int64_t>(samples), hits / samples);
    for (double& shift : shifts) shift += share * (static_cast<double>(resample(random)) - hits) / samples;
  }
  std::ranges::sort(shifts);
  const auto tail = static_cast<std::size_t>((1 - confidence) / 2 * kResamples);
  // The resamples do not reach the furthest tails, for which their range is stretched as a normal law's would
  // be.
  const double stretch = std::max(1.0, normal_quantile(confidence) / normal_quantile(0.998));
  const std::size_t place = std::max<std::size_t>(tail, 5);
  const double down = std::hypot(shifts[place] * stretch, room.working);
  const double up = std::hypot(shifts[kResamples - 1 - place] * stretch, room.failed);
  const auto interval = [&](double value, double below, double above) {
    return Interval{total * value, total * std::max(0.0, value - below),
                    total * std::min(1.0, value + above)};
  };
  return with_vital(interval(found.failed, down, up), interval(found.working, up, down));
}

}  // namespace failtime::eval::sim
