#include "eval/methods/automaton/symmetry.h"

#include <algorithm>
#include <numeric>
#include <optional>

#include "base/hash.h"

namespace failtime::eval {
namespace {

using Colours = std::vector<std::uint64_t>;
using Permutation = std::vector<std::uint32_t>;

/// Looks for symmetries by colour refinement: nodes that a symmetry can exchange keep equal colours
/// when each takes in the colours of its inputs and its parents.
class Search {
 public:
  Search(const DynamicModule& module, const Budget& budget)
      : system_(module.system), budget_(budget), labels_(system_.size()) {
    for (const NodeId id : system_.ids()) {
      const Node& node = system_[id];
      const std::uint64_t marks = (node.exclusive ? 1U : 0U) + (module.single_points[id] ? 2U : 0U) +
                                  (system_.activation().starts_dormant(id) ? 4U : 0U);
      labels_[index_of(id)] =
          (std::uint64_t{node.argument} << 32U) | (marks << 4U) | static_cast<std::uint64_t>(node.kind);
    }
    for (std::size_t i = 0; i < module.outputs.size(); ++i)
      labels_[index_of(module.outputs[i])] |= (i + 1) << 8U;
    colours_ = labels_;
    for (std::size_t count = 0; count < count_colours(colours_);) {
      count = count_colours(colours_);
      refine(colours_);
    }
  }

  std::vector<Symmetry::Renaming> run() {
    std::vector<Symmetry::Renaming> found;
    for (const NodeId gate : system_.ids()) {
      if (!is_unordered(system_.kind(gate), 1)) continue;
      const auto free_inputs = system_.inputs(gate).subspan(is_unordered(system_.kind(gate), 0) ? 0 : 1);
      std::vector<std::uint32_t> inputs;
      for (const NodeId input : free_inputs) inputs.push_back(static_cast<std::uint32_t>(input));
      std::ranges::sort(inputs, {}, [this](std::uint32_t node) { return std::pair(colours_[node], node); });
      for (std::size_t i = 1; i < inputs.size(); ++i) {
        const std::pair swap(inputs[i - 1], inputs[i]);
        const auto makes_swap = [&](const Symmetry::Renaming& known) {
          return std::ranges::binary_search(known, swap);
        };
        if (swap.first == swap.second || colours_[swap.first] != colours_[swap.second] ||
            std::ranges::any_of(found, makes_swap)) {
          continue;
        }
        budget_.check();
        if (const std::optional<Permutation> image = exchange(swap.first, swap.second))
          found.push_back(moved(*image));
      }
    }
    return found;
  }

 private:
  static Symmetry::Renaming moved(const Permutation& image) {
    Symmetry::Renaming renaming;
    for (std::uint32_t node = 0; node < image.size(); ++node) {
      if (image[node] != node) renaming.emplace_back(node, image[node]);
    }
    return renaming;
  }

  static std::size_t count_colours(Colours colours) {
    std::ranges::sort(colours);
    return static_cast<std::size_t>(std::unique(colours.begin(), colours.end()) - colours.begin());
  }

  static Permutation by_colour(const Colours& colours) {
    Permutation nodes(colours.size());
    std::iota(nodes.begin(), nodes.end(), 0U);
    std::ranges::sort(nodes, {}, [&](std::uint32_t node) { return std::pair(colours[node], node); });
    return nodes;
  }

  [[nodiscard]] std::uint64_t role(NodeId gate, std::size_t position) const {
    return is_unordered(system_.kind(gate), position) ? 0 : position + 1;
  }

  /// One sweep up and one down.
  void refine(Colours& colours) const {
    for (const NodeId id : system_.ids()) {
      const std::span<const NodeId> inputs = system_.inputs(id);
      std::uint64_t below = 0;
      for (std::size_t i = 0; i < inputs.size(); ++i)
        below += mix(mix(1, role(id, i)), colours[index_of(inputs[i])]);
      colours[index_of(id)] = mix(mix(2, colours[index_of(id)]), below);
    }
    Colours above(colours.size());
    for (const NodeId id : system_.ids() | std::views::reverse) {
      const std::span<const NodeId> inputs = system_.inputs(id);
      const std::uint64_t colour = colours[index_of(id)] = mix(colours[index_of(id)], above[index_of(id)]);
      for (std::size_t i = 0; i < inputs.size(); ++i)
        above[index_of(inputs[i])] += mix(mix(3, role(id, i)), colour);
    }
  }

  template <class Node>
  static bool maps_onto(std::span<const Node> from, std::span<const Node> to, const Permutation& image) {
    std::vector<std::uint32_t> mapped;
    std::vector<std::uint32_t> wanted;
    for (const NodeId node : from) mapped.push_back(image[index_of(node)]);
    for (const NodeId node : to) wanted.push_back(static_cast<std::uint32_t>(node));
    std::ranges::sort(mapped);
    std::ranges::sort(wanted);
    return mapped == wanted;
  }

  [[nodiscard]] bool is_symmetry(const Permutation& image) const {
    const auto is_kept = [&](NodeId id) { return image[index_of(id)] == index_of(id); };
    return std::ranges::all_of(system_.ids(), [&](NodeId id) {
      const NodeId other = node_at(image[index_of(id)]);
      const std::span<const NodeId> from = system_.inputs(id);
      const std::span<const NodeId> to = system_.inputs(other);
      const std::span<const NodeId> woken = system_.activation().woken_by(id);
      if (other == id && std::ranges::all_of(from, is_kept) && std::ranges::all_of(woken, is_kept))
        return true;
      if (labels_[index_of(id)] != labels_[index_of(other)] || from.size() != to.size()) return false;
      for (std::size_t i = 0; i < from.size(); ++i) {
        if (role(id, i) != 0 && image[index_of(from[i])] != index_of(to[i])) return false;
      }
      return maps_onto(from, to, image) && maps_onto(woken, system_.activation().woken_by(other), image);
    });
  }

  /// A symmetry that exchanges the two nodes, and moves as little else as it can.
  [[nodiscard]] std::optional<Permutation> exchange(std::uint32_t a, std::uint32_t b) const {
    Permutation image(colours_.size());
    std::iota(image.begin(), image.end(), 0U);
    std::swap(image[a], image[b]);
    if (system_.inputs(node_at(a)).empty() && is_symmetry(image)) return image;
    Colours left = colours_;
    Colours right = colours_;
    left[a] = right[b] = 1;
    left[b] = right[a] = 2;
    for (std::uint64_t fresh = 3;; ++fresh) {
      const std::size_t count = count_colours(left);
      refine(left);
      refine(right);
      const Permutation from = by_colour(left);
      const Permutation to = by_colour(right);
      for (std::size_t i = 0; i < from.size(); ++i) {
        if (left[from[i]] != right[to[i]]) return std::nullopt;
        image[from[i]] = to[i];
      }
      if (is_symmetry(image)) return image;
      if (count_colours(left) > count) continue;
      // The colours have settled with a choice left open: make it, and let them spread again.
      std::size_t open = 1;
      while (open < from.size() && (left[from[open]] != left[from[open - 1]] || from[open] == to[open]))
        ++open;
      if (open == from.size()) return std::nullopt;
      left[from[open]] = right[to[open]] = fresh;
    }
  }

  const System& system_;
  const Budget& budget_;
  Colours labels_, colours_;
};

}  // namespace

Symmetry::Symmetry(const DynamicModule& module, const Budget& budget) {
  // Between rivals for a spare in one instant, the order of the nodes decides, and a renaming changes that.
  if (!module.has_spare_race) renamings_ = Search(module, budget).run();
}

DisjointSets Symmetry::orbits(std::size_t nodes) const {
  DisjointSets sets(nodes);
  for (const Renaming& renaming : renamings_) {
    for (const auto& [node, image] : renaming) sets.merge(node_at(node), node_at(image));
  }
  return sets;
}

void Symmetry::apply(const Renaming& renaming, Codes& codes) {
  moved_.clear();
  for (const auto& [node, image] : renaming) moved_.push_back(codes[image]);
  for (std::size_t i = 0; i < renaming.size(); ++i) codes[renaming[i].first] = moved_[i];
}

void Symmetry::descend(Codes& codes, const Renaming* barred) {
  for (bool changed = !renamings_.empty(); changed;) {
    changed = false;
    for (const Renaming& renaming : renamings_) {
      if (&renaming == barred) continue;
      const auto differs =
          std::ranges::find_if(renaming, [&](auto pair) { return codes[pair.first] != codes[pair.second]; });
      if (differs == renaming.end() || codes[differs->first] < codes[differs->second]) continue;
      apply(renaming, codes);
      changed = true;
    }
  }
}

void Symmetry::normalize(Codes& codes) { descend(codes, nullptr); }

/// Where rows and columns can both be exchanged, a swap of columns may pay only once the rows are sorted
/// anew.
bool Symmetry::improve(Codes& codes) {
  constexpr std::size_t kMostRenamings = 24;
  if (renamings_.size() < 2 || renamings_.size() > kMostRenamings) return false;
  const auto leads_lower = [&](const Renaming& detour) {
    trial_ = codes;
    apply(detour, trial_);
    descend(trial_, &detour);
    return trial_ < codes;
  };
  bool improved = false;
  for (; std::ranges::any_of(renamings_, leads_lower); improved = true) {
    codes.swap(trial_);
    normalize(codes);
  }
  return improved;
}

void Symmetry::find_twins(const Codes& codes, std::vector<std::uint32_t>& twins) const {
  twins.resize(codes.size());
  std::iota(twins.begin(), twins.end(), 0U);
  for (const Renaming& renaming : renamings_) {
    if (std::ranges::any_of(renaming, [&](auto pair) { return codes[pair.first] != codes[pair.second]; }))
      continue;
    for (const auto& [node, image] : renaming) twins[node] = std::min(twins[node], image);
  }
}

}  // namespace failtime::eval
