#include "eval/compile/part_store.h"

#include <algorithm>

#include "base/assertion.h"

namespace failtime::eval {

PartId PartStore::append(Part part) {
  for (const VotePart::Input& input : inputs_of(part))
    assert_that(input.part < plan_.parts.size(), "a part comes after those that it uses");
  plan_.parts.push_back(std::move(part));
  return static_cast<PartId>(plan_.parts.size() - 1);
}

PartId PartStore::leaf(const Lifetime& lifetime, bool waits) {
  const auto [entry, is_new] =
      leaves_.try_emplace(2 * std::uint64_t{lifetimes_.intern(lifetime)} + (waits ? 1 : 0));
  if (is_new) entry->second = append({LeafPart{lifetime, waits}});
  return entry->second;
}

PartId PartStore::vote(std::size_t needed, std::vector<PartId> inputs) {
  if (needed == 1 && inputs.size() == 1) return inputs.front();
  std::ranges::sort(inputs);
  VotePart vote{static_cast<std::uint32_t>(needed), {}};
  for (const PartId input : inputs) {
    if (vote.inputs.empty() || vote.inputs.back().part != input) vote.inputs.push_back({input, 0});
    ++vote.inputs.back().count;
  }
  Signature signature = {kVote, vote.needed};
  for (const auto& [part, count] : vote.inputs) signature.insert(signature.end(), {part, count});
  return add(std::move(signature), {std::move(vote)});
}

PartId PartStore::add(Signature signature, Part part) {
  const auto [entry, is_new] = known_.try_emplace(std::move(signature));
  if (is_new) entry->second = append(std::move(part));
  return entry->second;
}

std::optional<PartId> PartStore::find(const Signature& signature) const {
  const auto entry = known_.find(signature);
  return entry == known_.end() ? std::nullopt : std::optional(entry->second);
}

std::uint32_t PartStore::number(const Rational& probability) { return probabilities_.intern(probability); }

PartId PartStore::negated(PartId id) {
  const Signature signature = {kNegated, id};
  if (const std::optional<PartId> known = find(signature)) return *known;
  Part part = plan_.parts[id];
  part.is_negated = true;
  return add(signature, std::move(part));
}

}  // namespace failtime::eval
