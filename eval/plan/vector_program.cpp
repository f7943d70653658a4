#include "eval/plan/vector_program.h"

#include <memory>
#include <unordered_map>

#include "base/narrow.h"
#include "eval/plan/vector_kernel.h"

namespace failtime::eval {

LaneProgram::LaneProgram(const Plan& plan, const DiagramPart& diagram, std::uint32_t root) {
  constexpr std::uint32_t kFirst = DiagramPart::kFirstNode;
  std::vector<std::uint32_t> uses(kFirst + diagram.nodes.size());
  for (const std::uint32_t next : diagram.branches) ++uses[next];
  ++uses[root];
  std::vector<std::uint32_t> places = {DiagramPart::kWorks, DiagramPart::kFails};
  std::vector<std::uint32_t> vacant;
  std::uint32_t count = kFirst;
  std::unordered_map<PartId, std::uint32_t> first_row;
  for (const auto& [part, first_branch] : diagram.nodes) {
    const std::size_t patterns = plan.parts[part].pattern_count();
    const auto [row, is_new] = first_row.try_emplace(part, narrow(rows_.size()));
    for (std::size_t pattern = 0; is_new && pattern < patterns; ++pattern) rows_.emplace_back(part, pattern);
    if (vacant.empty()) vacant.push_back(count++);
    places.push_back(vacant.back());
    vacant.pop_back();
    code_.insert(code_.end(), {places.back(), row->second, narrow(patterns)});
    for (const std::uint32_t next : std::span(diagram.branches).subspan(first_branch, patterns)) {
      code_.push_back(places[next]);
      if (--uses[next] == 0 && next >= kFirst) vacant.push_back(places[next]);
    }
  }
  result_ = places[root];
  memory_.resize((rows_.size() + std::size_t{2} * count + 1) * kLanes);
}

std::array<Probability<double>, kLanes> LaneProgram::run(const LaneProbability& probability) {
  void* start = memory_.data();
  std::size_t room = memory_.size() * sizeof(double);
  auto* const weights =
      static_cast<double*>(std::align(kLanes * sizeof(double), room - kLanes * sizeof(double), start, room));
  double* const values = weights + rows_.size() * kLanes;
  const auto value = [&](std::size_t place, bool failed, std::size_t lane) -> double& {
    return values[(2 * place + (failed ? 0 : 1)) * kLanes + lane];
  };
  for (std::size_t lane = 0; lane < kLanes; ++lane) {
    for (std::size_t row = 0; row < rows_.size(); ++row)
      weights[row * kLanes + lane] = probability(rows_[row].first, rows_[row].second, lane);
    value(DiagramPart::kWorks, false, lane) = value(DiagramPart::kFails, true, lane) = 1;
  }
  run_kernel(code_, weights, values);
  std::array<Probability<double>, kLanes> results;
  for (std::size_t lane = 0; lane < kLanes; ++lane)
    results.at(lane) = {value(result_, true, lane), value(result_, false, lane)};
  return results;
}

}  // namespace failtime::eval
