#include "dft/vocabulary.h"

#include <array>

namespace failtime::dft {
namespace {

constexpr std::array kGates = std::to_array<parser::GateWord>({
    {"or", {.kind = Kind::Or}},
    {"and", {.kind = Kind::And}},
    {"not", {.kind = Kind::Not}},
    {"xor", {.kind = Kind::Xor}},
});

constexpr std::string_view kOfDiagrams = "belongs to block diagrams, and this is a fault tree";

constexpr std::array kRefused = std::to_array<parser::RefusedWord>({
    {"series", kOfDiagrams, "write 'or': blocks in series fail when any of them fails"},
    {"parallel", kOfDiagrams, "write 'and': blocks in parallel fail when all of them have failed"},
    {"connects", kOfDiagrams, "save the model as .drbd; 'convert --to galileo' then writes it as a tree"},
    {"rdep", "is not supported: a rate dependency has no established meaning",
     "model it with a spare gate or 'pdep'"},
    {"sand", "is not supported", "write an 'and' of the same inputs, and a 'seq' over them"},
});

}  // namespace

const parser::Vocabulary& vocabulary() {
  static constexpr parser::Vocabulary kVocabulary = {
      .extension = ".dft", .gates = kGates, .refused = kRefused, .votes_count_working = false};
  return kVocabulary;
}

}  // namespace failtime::dft
