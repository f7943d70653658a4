#pragma once

namespace failtime::eval {

/// The shortcuts of the solver. None changes a result; each can be switched off to check that.
struct Reductions {
  bool simplify = true;   ///< Drop what cannot matter, flatten gates, turn dependencies into gates.
  bool decompose = true;  ///< Solve dynamic modules apart, rather than the whole as one chain.
  bool dont_care = true;  ///< Leave out of a state what can no longer matter.
  bool symmetry = true;   ///< Visit one of each set of states that mirror one another.
  bool commute = true;    ///< Follow one order of dependencies that cannot interfere.
  bool lump = true;       ///< Merge states that behave alike.
  bool vector = true;     ///< Run large diagrams for several times at once.
};

}  // namespace failtime::eval
