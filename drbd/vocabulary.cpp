#include "drbd/vocabulary.h"

#include <array>

namespace failtime::drbd {
namespace {

constexpr std::array kGates = std::to_array<parser::GateWord>({
    {"series", {.kind = Kind::Or}},
    {"parallel", {.kind = Kind::And}},
    {"connects", {.kind = Kind::Connects}},
});

constexpr std::string_view kOfTrees = "belongs to fault trees, and this is a block diagram";

constexpr std::array kRefused = std::to_array<parser::RefusedWord>({
    {"or", kOfTrees,
     "write 'series' if any failure fails the block, as a tree's 'or' does; 'parallel' if any input will do"},
    {"and", kOfTrees,
     "write 'parallel' if all must fail, as under a tree's 'and'; 'series' if all must work"},
    {"not", kOfTrees, "in a diagram a failure never mends the system"},
    {"xor", kOfTrees, "in a diagram a failure never mends the system"},
});

}  // namespace

const parser::Vocabulary& vocabulary() {
  static constexpr parser::Vocabulary kVocabulary = {
      .extension = ".drbd", .gates = kGates, .refused = kRefused, .votes_count_working = true};
  return kVocabulary;
}

}  // namespace failtime::drbd
