#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "base/diagnostics.h"
#include "core/system/expression.h"
#include "core/system/kind.h"
#include "core/system/lifetime.h"
#include "numeric/rational.h"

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
  std::uint32_t stated_inputs = 0;  ///< The 3 of `2of3`, or the phases of an inspection.
};

/// How a common-cause group shares out the failures of its members.
struct CauseFactors {
  enum class Form : std::uint8_t { Beta, Mgl, Alpha, Phi };
  Form form;
  std::vector<Expression> values;
};

/// A use of a name, with subscripts if it is a family's, or else a gate written in place. A `connects` has
/// the name of its network, and two inputs that list its sources and its targets. A list with the name
/// `kAllVertices` has every vertex.
struct Term {
  std::string name;
  std::vector<Subscript> subscripts;
  std::optional<GateType> gate;
  std::shared_ptr<const Expression> argument;  ///< Of a vote, a dependency, an inspection or a demand.
  std::shared_ptr<const CauseFactors> factors;
  std::vector<Term> inputs;
  Span where;
};

constexpr std::string_view kAllVertices = "*";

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
  Repair,
  RepairTime,
  Shift,
  Interval,
  Capacity,
  Pace,  ///< Of an inspection: its rate, or its period.
  Dormancy,
};

struct Argument {
  Quantity quantity;
  Expression value;
};

/// A law whose arguments are complete for its form, but not yet evaluated.
struct LawTerm {
  enum class Form : std::uint8_t {
    Fixed,
    Exponential,
    Gamma,
    Weibull,
    LogNormal,
    Table,
    House,
    Formula,
    Markov,
    Levels
  };
  Form form = Form::Exponential;
  std::vector<Argument> arguments;
  std::shared_ptr<const law::Table> table;
  /// Markov: the block's name with its arguments. Levels: each level, followed by its probability.
  std::shared_ptr<const Expression> list{};
};

struct ComponentTerm {
  LawTerm life;  ///< Its arguments include `dorm`, if that is written.
  std::shared_ptr<const LawTerm> dormant;
  bool transient = false;
  std::string label{};
};

/// A statement that defines one element or a piece of a family.
struct Definition {
  std::string name;
  std::vector<Subscript> subscripts;
  std::variant<std::monostate, Term, ComponentTerm> body;  ///< Nothing, if its mistake has been reported.
  Span where;
  bool is_flat = false;  ///< A gate in Galileo's form, which other tools read too.
};

/// Words for people, for one element or several members of a family.
struct LabelTerm {
  Term elements;
  std::string text;
};

/// A family of links between vertices, or of moves between states. The ends declare its index variables.
struct LinkTerm {
  Term from, to;
  bool is_two_way = false;
  bool declares_ends = false;  ///< An end that is no block is a junction.
  std::optional<Term> block{};
  std::optional<Expression> rate{};
  Span where{};
};

/// A network, or a Markov block: named points, and what joins them.
struct GraphTerm {
  struct Point {
    std::string name;
    std::vector<Subscript> subscripts;
    bool is_down;
    Span where;
  };
  std::string name;
  std::vector<std::string> arguments;
  std::vector<Point> points;  ///< Junctions, or states.
  std::vector<LinkTerm> links;
  bool is_broken = false;
  Span where;
};

struct Parameter {
  std::string name;
  std::optional<Expression> value;
  bool settable = true;
  Span where;
  bool is_of_event = false;  ///< It was added to set the Open-PSA event of its name.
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
  std::vector<LabelTerm> labels;
  std::vector<GraphTerm> networks, markov_blocks;
  std::uint32_t file_count = 1;  ///< The first so many sources are the model's own; the others are included.
  std::optional<Rational> mission_time;
  std::vector<std::string> possible_tops;  ///< If the file leaves the choice open.
  std::vector<std::size_t> unquantified;   ///< Definitions that have a probability only as a stand-in.
  bool incomplete = false;                 ///< Some text could not be read, so a missing name proves nothing.
  bool top_is_broken = false;
};

/// The first place with a network, a Markov block, levels or an inspection, which have a meaning only once
/// the parameters have numbers.
[[nodiscard]] std::optional<Span> find_concrete_only(const Model& model, const Term& top);

}  // namespace failtime
