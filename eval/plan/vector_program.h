#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <vector>

#include "eval/plan/plan.h"
#include "numeric/real.h"

namespace failtime::eval {

constexpr std::size_t kLanes = 16;

/// A diagram made ready to be run for several times at once, in doubles, with the widest vector
/// instructions that the processor has. A node's place in memory is used again once its parents are done.
class LaneProgram {
 public:
  LaneProgram(const Plan& plan, const DiagramPart& diagram, std::uint32_t root);

  using LaneProbability = std::function<double(PartId part, std::size_t pattern, std::size_t lane)>;
  [[nodiscard]] std::array<Probability<double>, kLanes> run(const LaneProbability& probability);

 private:
  // For each node: its place, the row of its first pattern, how many it has, and the place of each branch.
  std::vector<std::uint32_t> code_;
  std::vector<std::pair<PartId, std::size_t>> rows_;
  std::vector<double> memory_;
  std::uint32_t result_ = 0;
};

}  // namespace failtime::eval
