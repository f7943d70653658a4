#include "eval/simulation/design_points.h"

#include <algorithm>
#include <bit>
#include <map>

namespace failtime::eval::sim {
namespace {

constexpr std::size_t kDeepTries = 4096, kDeepFailures = 512, kMostWalks = 2 * kLaneCount;
/// A clock whose logit is on average nearer to 0 than this is served well enough by its even place.
constexpr double kLeastDepth = 2;
/// The scale of a logistic law over its deviation is 0.55. A wider one forgives a poor fit.
constexpr double kScalePerDeviation = 0.65;

bool is_timed(const Window& window, std::uint32_t clock) {
  return window.layout.places[clock].module != Layout::kNoModule &&
         window.layout.age_of(clock, window.natural.chances()[clock] * (1 - 1e-9)) > 0;
}

/// One walk among the samples that fail, by their true density.
struct Walk {
  Proposal::Cut cut;
  bool is_lonely;
  std::vector<Life> lives;
  std::vector<std::size_t> timed{};  ///< Which of the lives it moves.
  std::vector<Moments> logits{};     ///< For each of those.
};

class DeepSearch {
 public:
  DeepSearch(const Window& window, Probe& probe, Stream stream)
      : window_(window), truth_(window.natural.chances()), probe_(probe), random_(stream, 0) {
    for (std::uint32_t clock = 0; clock < truth_.size(); ++clock)
      is_timed_.push_back(is_timed(window, clock));
  }

  std::vector<DesignPoint> run(const Proposal& search, double known_chance) && {
    for (std::size_t tries = 0; tries < kDeepTries && failures_ < kDeepFailures; tries += kLaneCount)
      try_deep(search);
    std::vector<Walk> walks = choose_walks();
    std::vector<DesignPoint> points;
    for (std::size_t first = 0; first < walks.size(); first += kLaneCount) {
      const std::span<Walk> batch =
          std::span(walks).subspan(first, std::min(kLaneCount, walks.size() - first));
      const double counted = walk(batch);
      for (const Walk& each : batch) points.push_back(point_of(each, counted));
    }
    return select(std::move(points), known_chance);
  }

 private:
  void try_deep(const Proposal& search) {
    std::vector<std::vector<Life>> batch(kLaneCount);
    for (std::vector<Life>& lives : batch) {
      search.draw(random_, lives);
      const double depth = std::pow(600, random_.uniform());
      const double share = 0.2 + random_.uniform();
      for (auto& [clock, place] : lives) {
        if (is_timed_[clock] && random_.uniform() < share) place = place_of(-depth * random_.uniform());
      }
      shuffle(lives, random_);
    }
    std::vector<std::vector<Life>> failed;
    for (Lanes rest = probe_.find_failed(batch); rest != 0; rest &= rest - 1)
      failed.push_back(batch[static_cast<std::size_t>(std::countr_zero(rest))]);
    failures_ += failed.size();
    std::vector<std::vector<Life>> cuts = failed;
    (void)probe_.shrink(cuts, kDeepTries);
    // A life that nearly always ends belongs to the likeliest failure, even if that does not need it.
    for (std::size_t lane = 0; lane < failed.size(); ++lane)
      std::erase_if(failed[lane], [&](const Life& life) {
        return (!is_timed_[life.clock] || truth_[life.clock] <= 0.5) &&
               std::ranges::count(cuts[lane], life.clock, &Life::clock) == 0;
      });
    const Lanes still_failed = probe_.find_failed(failed);
    for (std::size_t lane = 0; lane < failed.size(); ++lane) {
      Proposal::Cut cut;
      for (const Life& life : cuts[lane]) cut.push_back(life.clock);
      std::ranges::sort(cut);
      if (std::ranges::any_of(cut,
                              [this](std::uint32_t clock) { return static_cast<bool>(is_timed_[clock]); }))
        starts_[cut].push_back(std::move((still_failed >> lane) % 2 == 1 ? failed[lane] : cuts[lane]));
    }
  }

  /// The cuts take turns, the likeliest first. One cut can fail in several orders, so it gets several walks.
  [[nodiscard]] std::vector<Walk> choose_walks() const {
    std::vector<const Proposal::Cut*> cuts;
    cuts.reserve(starts_.size());
    for (const auto& [cut, starts] : starts_) cuts.push_back(&cut);
    std::ranges::stable_sort(cuts, std::greater{},
                             [this](const Proposal::Cut* cut) { return log_chance_of(*cut); });
    const std::size_t most = cuts.size() > kLaneCount / 4 ? kMostWalks : kLaneCount;
    std::vector<Walk> walks;
    for (std::size_t turn = 0; turn < kLaneCount / 4; ++turn) {
      for (const Proposal::Cut* cut : cuts) {
        const std::vector<std::vector<Life>>& starts = starts_.at(*cut);
        if (walks.size() == most) break;
        walks.push_back(
            begin_walk({*cut, starts.size() == 1 || cuts.size() > most, starts[turn % starts.size()]}));
      }
    }
    return walks;
  }

  [[nodiscard]] Walk begin_walk(Walk walk) const {
    std::ranges::sort(walk.lives, {}, &Life::clock);
    for (std::size_t i = 0; i < walk.lives.size(); ++i) {
      if (is_timed_[walk.lives[i].clock]) walk.timed.push_back(i);
    }
    walk.logits.resize(walk.timed.size());
    return walk;
  }

  [[nodiscard]] double log_chance_of(const Proposal::Cut& cut) const {
    double sum = 0;
    for (const std::uint32_t clock : cut) sum += std::log(truth_[clock]);
    return sum;
  }

  /// The next sample of a walk if it fails; the same again if Metropolis's rule rejects a few in a row.
  std::vector<Life> step_from(const Walk& walk) {
    for (int attempt = 0; attempt < 4; ++attempt) {
      std::vector<Life> lives = walk.lives;
      double& place = lives[walk.timed[random_.below(walk.timed.size())]].age;
      double& other = lives[walk.timed[random_.below(walk.timed.size())]].age;
      const double kind = random_.uniform();
      if (kind < 0.1) {
        place = random_.uniform();
        return lives;
      }
      const double stride = (random_.uniform() - 0.5) * std::pow(kind < 0.3 ? 400 : 30, random_.uniform());
      const auto shift = [](double& moved, double by) {
        const double before = logit_of(moved);
        moved = place_of(before + by);
        return log_logistic(before + by) - log_logistic(before);
      };
      double gain = shift(place, stride);
      // Where lives add up, the likely failures lie on a ridge: one life is longer, and another shorter.
      if (kind > 0.55 && &other != &place)
        gain += shift(other, -stride * std::exp2(2 * random_.uniform() - 1));
      if (gain > -random_.exponential()) return lives;
    }
    return walk.lives;
  }

  /// A walk that lags far behind another of its cut goes on from there: lives in a strict order move up only
  /// in turns.
  static void follow_leaders(std::span<Walk> walks) {
    constexpr double kFarBehind = 10;
    const auto log_density = [](const Walk& walk) {
      double sum = 0;
      for (const std::size_t i : walk.timed) sum += log_logistic(logit_of(walk.lives[i].age));
      return sum;
    };
    for (Walk& walk : walks) {
      for (const Walk& other : walks) {
        if (other.cut == walk.cut && other.lives.size() == walk.lives.size() &&
            log_density(other) > log_density(walk) + kFarBehind)
          walk = other;
      }
    }
  }

  /// Returns how many steps it has added to the moments, which are those of the second half.
  double walk(std::span<Walk> walks) {
    std::size_t widest = 0;
    for (const Walk& each : walks) widest = std::max(widest, each.timed.size());
    const std::size_t half = std::min<std::size_t>(120 * widest, 1000);
    std::vector<std::vector<Life>> tried(walks.size());
    for (std::size_t step = 0; step < 2 * half; ++step) {
      if (step > 0 && step <= half && step % (half / 4) == 0) follow_leaders(walks);
      for (std::size_t lane = 0; lane < walks.size(); ++lane) tried[lane] = step_from(walks[lane]);
      const Lanes failed = probe_.find_failed(tried);
      for (std::size_t lane = 0; lane < walks.size(); ++lane) {
        Walk& each = walks[lane];
        if ((failed >> lane) % 2 == 1) each.lives.swap(tried[lane]);
        for (std::size_t i = 0; step >= half && i < each.timed.size(); ++i) {
          const double logit = logit_of(each.lives[each.timed[i]].age);
          each.logits[i] = {each.logits[i].sum + logit, each.logits[i].squares + logit * logit};
        }
      }
    }
    return static_cast<double>(half);
  }

  /// A short walk sees too little of a ridge, whose width goes as the root of its depth.
  static Focus::Aim aim_at(std::uint32_t clock, const Moments& logits, double count) {
    const double mean = logits.sum / count;
    const double variance = std::max({logits.squares / count - mean * mean, std::fabs(mean) / 2, 1.5});
    return {clock, mean, kScalePerDeviation * std::sqrt(variance)};
  }

  [[nodiscard]] DesignPoint point_of(const Walk& walk, double counted) const {
    Focus focus;
    double log_chance = log_chance_of(walk.cut);
    for (std::size_t i = 0; i < walk.timed.size(); ++i) {
      const Focus::Aim aim = aim_at(walk.lives[walk.timed[i]].clock, walk.logits[i], counted);
      if (std::fabs(aim.centre) < kLeastDepth) continue;
      focus.aims.push_back(aim);
      log_chance += log_logistic(aim.centre) + std::log(4 * aim.scale);
    }
    return {walk.cut, std::move(focus), std::exp(log_chance), walk.is_lonely};
  }

  static bool serves(const DesignPoint& point, const DesignPoint& other) {
    return point.cut == other.cut && std::ranges::equal(point.focus.aims, other.focus.aims,
                                                        [](const Focus::Aim& a, const Focus::Aim& b) {
                                                          return a.clock == b.clock &&
                                                                 std::fabs(a.centre - b.centre) < a.scale;
                                                        });
  }

  [[nodiscard]] std::vector<DesignPoint> select(std::vector<DesignPoint> points, double known_chance) const {
    std::ranges::stable_sort(points, std::greater{}, &DesignPoint::chance);
    std::vector<DesignPoint> kept;
    for (const DesignPoint& other : points) {
      if (other.chance < std::max(1e-4 * std::max(known_chance, points.front().chance), 1e-290)) break;
      if (!other.focus.aims.empty() &&
          std::ranges::none_of(kept, [&](const DesignPoint& point) { return serves(point, other); }))
        kept.push_back(other);
    }
    if (kept.size() > 1) kept.push_back(pool(kept));
    return kept;
  }

  /// A vote has too many cuts to find them all, so clocks that are alike also share one aim.
  [[nodiscard]] DesignPoint pool(std::span<const DesignPoint> points) const {
    const auto class_of = [this](std::uint32_t clock) {
      return std::pair(truth_[clock], window_.layout.system.waits(window_.layout.clocks[clock].node));
    };
    std::map<std::pair<double, bool>, std::pair<double, Moments>> classes;
    double chance = 0;
    for (const DesignPoint& point : points) {
      chance += point.chance;
      const double share = point.chance / points.front().chance;
      for (const auto& [clock, centre, scale] : point.focus.aims) {
        auto& [count, logits] = classes[class_of(clock)];
        count += share;
        logits.sum += share * centre;
        logits.squares += share * (centre * centre + std::pow(scale / kScalePerDeviation, 2));
      }
    }
    Focus focus;
    for (std::uint32_t clock = 0; clock < truth_.size(); ++clock) {
      if (const auto known = classes.find(class_of(clock)); is_timed_[clock] && known != classes.end())
        focus.aims.push_back(aim_at(clock, known->second.second, known->second.first));
    }
    return {{}, std::move(focus), chance / 2, false};
  }

  const Window& window_;
  const std::vector<double>& truth_;
  Probe& probe_;
  Random random_;
  std::vector<bool> is_timed_;
  std::map<Proposal::Cut, std::vector<std::vector<Life>>> starts_;
  std::size_t failures_ = 0;
};

}  // namespace

bool may_fail_deep(const Window& window) {
  const Layout& layout = window.layout;
  for (std::uint32_t clock = 0; clock < layout.clocks.size(); ++clock) {
    if (!is_timed(window, clock)) continue;
    const auto age_at = [&](double place) {
      return layout.age_of(clock, place * window.natural.chances()[clock]);
    };
    // As a Weibull law does from a shape of 1.6.
    if (age_at(0.5 / 3) > age_at(0.5) / 2 || age_at(0.01 / 3) > age_at(0.01) / 2) return true;
    const NodeId node = layout.clocks[clock].node;
    const double dormancy =
        layout.system.waits(node) ? static_cast<double>(layout.system.lifetime(node).dormancy) : 0;
    if (dormancy > 0 && dormancy * std::min(window.horizon, age_at(0.5)) < age_at(1e-3)) return true;
  }
  return false;
}

std::vector<DesignPoint> find_design_points(const Window& window, const Proposal& search, double known_chance,
                                            Probe& probe, Stream stream) {
  return DeepSearch(window, probe, stream).run(search, known_chance);
}

}  // namespace failtime::eval::sim
