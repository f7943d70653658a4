#pragma once

#include <span>
#include <vector>

#include "analysis/cuts/families.h"
#include "eval/methods/automaton/markov_automaton.h"
#include "eval/methods/bdd/builder.h"

namespace failtime::eval {

/// Ways to move the bits of a variable from where they rest.
struct Move {
  SetFamilies::Id ways;
  std::vector<Pattern> reached;
  std::vector<Pattern> sooner;  ///< What a part of such a way can reach, the empty part included.
};

struct Mover {
  Pattern rest;
  std::vector<Move> moves;
};

/// A function's value while all rests, and the minimal sets that change it.
struct Turning {
  bool rest;
  SetFamilies::Id ways;
};

/// There is a mover for each variable of the diagram's circuit.
[[nodiscard]] Turning find_turning(bdd::Diagram& diagram, std::span<const Mover> movers, bool is_monotone,
                                   SetFamilies& families, const Budget& budget);

}  // namespace failtime::eval
