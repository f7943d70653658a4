#include "parser/gate_writer.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "base/utf8.h"
#include "core/ast/notation.h"
#include "core/ast/polynomial.h"

namespace failtime::parser {
namespace {

constexpr std::size_t kLineWidth = 100;

/// The word and the opening bracket, and then the threshold if the word does not hold it.
void open_vote(const GateWriter& writer, const Term& vote, std::vector<std::string>& pieces) {
  const bool turns = vote.gate->counts_working != writer.vocabulary.votes_count_working;
  const bool is_listed = std::ranges::all_of(vote.inputs, is_single);
  const std::int64_t stated = is_listed ? std::ssize(vote.inputs) : vote.gate->stated_inputs;
  Expression threshold = *vote.argument;
  if (turns) {
    const Polynomial count =
        stated > 0 ? Polynomial(Rational(stated)) : Polynomial(writer.families.input_count(vote));
    threshold = (count - Polynomial(threshold) + Rational(1)).expression();
  }
  if (stated > 0 && threshold.op == Expression::Op::Literal) {
    pieces.back() += fmt::format("{}of{}(", to_text(threshold), stated);
  } else {
    pieces.back() += fmt::format("atleast({},", to_text(threshold));
    pieces.emplace_back();
  }
}

/// A line may break between two pieces.
void append_term(const GateWriter& writer, const Term& term, std::vector<std::string>& pieces) {
  if (!term.gate) {
    pieces.back() += write_reference(term.name, term.subscripts);
    return;
  }
  if (term.gate->kind == Kind::Spare && writer.without_spares) {
    if (!is_single(term.inputs.front()))
      throw NotParametric("the primary of this gate is part of a range", term.where);
    append_term(writer, term.inputs.front(), pieces);
    return;
  }
  if (term.gate->kind == Kind::Vote) {
    open_vote(writer, term, pieces);
  } else if (term.factors) {
    std::vector<std::string> values;
    std::ranges::transform(term.factors->values, std::back_inserter(values), to_text);
    pieces.back() += fmt::format("ccf({}({}),", kCauseWords.at(static_cast<std::size_t>(term.factors->form)),
                                 fmt::join(values, ", "));
    pieces.emplace_back();
  } else if (word_for(*term.gate, writer.vocabulary).empty()) {
    throw bad_input("a diagram cannot say a negation: in it, a failure never mends the system",
                    "keep the model as a tree, with --to dft",
                    writer.families.model().sources->locate(term.where));
  } else if (term.argument) {
    if (term.gate->stated_inputs > 0) pieces.back() += std::to_string(term.gate->stated_inputs);
    pieces.back() += fmt::format(
        "{}({},", term.gate->kind == Kind::Dependency ? "pdep" : word_for(*term.gate, writer.vocabulary),
        to_text(*term.argument));
    pieces.emplace_back();
  } else {
    pieces.back() += fmt::format("{}(", word_for(*term.gate, writer.vocabulary));
  }
  for (const Term& input : term.inputs) {
    // A dependency that fails a gate does not fail the gate's primary.
    const bool stays_gate = writer.without_spares && term.gate->kind == Kind::Dependency && input.gate &&
                            input.gate->kind == Kind::Spare;
    if (stays_gate) pieces.back() += fmt::format("{}(", word_for({}, writer.vocabulary));
    append_term(writer, input, pieces);
    if (stays_gate) pieces.back() += ')';
    pieces.back() += &input == &term.inputs.back() ? ')' : ',';
    if (&input != &term.inputs.back()) pieces.emplace_back();
  }
}

}  // namespace

std::string GateWriter::statement(const std::string& lead, const Term& term) const {
  std::vector<std::string> pieces = {lead};
  append_term(*this, term, pieces);
  std::string text;
  std::size_t column = 0;
  for (const std::string& piece : pieces) {
    const bool breaks = column + count_characters(piece) >= kLineWidth;
    if (!text.empty()) text += breaks ? "\n    " : " ";
    column = (breaks && !text.empty() ? 4 : column + 1) + count_characters(piece);
    text += piece;
  }
  return text + ';';
}

std::string write_reference(const std::string& name, std::span<const Subscript> subscripts) {
  std::vector<std::string> positions;
  for (const auto& [variable, bounds, where] : subscripts) {
    std::string& text = positions.emplace_back(variable.empty() ? "" : spelled(variable) + " in ");
    text += bounds.empty() ? "*" : to_text(bounds.front());
    if (bounds.size() > 1) text += ".." + to_text(bounds.back());
  }
  return spelled(name) + (positions.empty() ? "" : fmt::format("[{}]", fmt::join(positions, ", ")));
}

}  // namespace failtime::parser
