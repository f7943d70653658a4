#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "core/diagnostics.h"
#include "core/expression.h"
#include "core/kind.h"
#include "core/lifetime.h"
#include "core/number.h"

namespace failtime {

/// One position between brackets: `3`, `2..5`, `*` or, where a family is declared, `i in 2..5`.
struct Subscript {
  std::string variable;
  std::vector<Expression> bounds;  ///< None for `*`, one for a single index, two for a range.
  Span where;
};

/// A gate in the words common to both formalisms.
struct GateType {
  Kind kind = Kind::Or;
  bool exclusive = false;       ///< Pand, Por: simultaneous failures are out of order.
  bool counts_working = false;  ///< Vote: the argument is how many must work, not how many must fail.
  Standby standby = Standby::Warm;
  std::uint32_t stated_inputs = 0;  ///< The 3 of `2of3`.
};

/// How a common-cause group shares out the failures of its members.
struct CauseFactors {
  enum class Form : std::uint8_t { Beta, Mgl, Alpha, Phi };
  Form form;
  std::vector<Expression> values;
};

/// A use of a name, with subscripts if it is a family's, or else a gate written in place.
struct Term {
  std::string name;
  std::vector<Subscript> subscripts;
  std::optional<GateType> gate;
  std::shared_ptr<const Expression> argument;  ///< Of a vote, or the probability of a dependency.
  std::shared_ptr<const CauseFactors> factors;
  std::vector<Term> inputs;
  Span where;
};

enum class Quantity : std::uint8_t {
  Rate,
  Mttf,
  Phases,
  Shape,
  Scale,
  Mean,
  Stddev,
  Probability,
  Reliability,
  Restoration,
  House,
  Unavailability,
  Dormancy,
};

struct Argument {
  Quantity quantity;
  Expression value;
};

/// A law whose arguments are complete for its form, but not yet evaluated.
struct LawTerm {
  enum class Form : std::uint8_t { Fixed, Exponential, Gamma, Weibull, LogNormal, Table, House, Formula };
  Form form = Form::Exponential;
  std::vector<Argument> arguments;
  std::shared_ptr<const law::Table> table;
};

struct ComponentTerm {
  LawTerm life;  ///< Its arguments include `dorm`, if that is written.
  std::shared_ptr<const LawTerm> dormant;
  bool transient = false;
};

/// A statement that defines one element or a piece of a family.
struct Definition {
  std::string name;
  std::vector<Subscript> subscripts;
  std::variant<std::monostate, Term, ComponentTerm> body;  ///< Nothing, if its mistake has been reported.
  Span where;
};

struct Parameter {
  std::string name;
  std::optional<Expression> value;
  bool settable = true;
  Span where;
};

struct Requirement {
  Expression condition;
  std::string message;
};

/// A system as it was written: with its parameters, and its families not yet expanded.
struct Model {
  std::shared_ptr<const Sources> sources;
  std::vector<Parameter> parameters;
  std::vector<Requirement> requirements;
  std::optional<Term> top;
  std::vector<Definition> definitions;
  std::uint32_t file_count = 1;  ///< The first so many sources are the model's own; the others are included.
  std::optional<Number> mission_time;
  std::vector<std::string> possible_tops;  ///< If the file leaves the choice open.
  std::vector<std::size_t> unquantified;   ///< Definitions that have a probability only as a stand-in.
  bool incomplete = false;                 ///< Some text could not be read, so a missing name proves nothing.
  bool top_is_broken = false;
};

}  // namespace failtime
