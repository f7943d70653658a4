#pragma once

#include <map>
#include <string>
#include <unordered_map>
#include <vector>

#include "core/ast/polynomial.h"
#include "eval/methods/bdd/manager.h"

namespace failtime::equiv {

/// Times to failure with symbolic indices and ranges. Each law that is applied here holds whether or
/// not two of them turn out to be one component, and however long the ranges are.
class Algebra {
 public:
  enum class Form : std::uint32_t {};

  /// `never_negative` may be relied on. With `gathers`, the ranges of one length in an `and` or an `or` are
  /// seen as one, which shows laws inside them but hides laws between them.
  Algebra(std::vector<Polynomial> never_negative, bool gathers, const Budget& budget);

  [[nodiscard]] Form component(std::string label, std::vector<Polynomial> indices);
  /// So many inputs of a gate: the body, with the variable running from 0.
  [[nodiscard]] Form range(std::string variable, Polynomial count, Form body);
  /// `numbers` has the threshold of a vote, or the probability of a dependency.
  [[nodiscard]] Form gate(Kind kind, bool exclusive, std::vector<Polynomial> numbers,
                          std::vector<Form> inputs);
  [[nodiscard]] Form with(Form form, const std::string& variable, const Polynomial& value);
  [[nodiscard]] bool is_range(Form form) const { return !node(form).variable.empty(); }

  /// Equal for forms that fail in the same step, or that have the same effect.
  [[nodiscard]] bdd::Function meaning(Form form, Kind within = Kind::Component);

 private:
  struct Entry {
    Kind kind = Kind::Component;
    bool exclusive = false;
    std::string label{}, variable{};
    std::vector<Polynomial> numbers{};
    std::vector<Form> parts{};
  };

  [[nodiscard]] const Entry& node(Form form) const { return *entries_[static_cast<std::size_t>(form)]; }
  [[nodiscard]] static std::string heading(const Entry& entry);
  [[nodiscard]] Form enter(Entry entry);
  void flatten_into(Kind kind, Form input, std::vector<Form>& inputs);
  [[nodiscard]] bool is_never_negative(const Polynomial& value) const;
  [[nodiscard]] std::optional<Form> joined(Form left, Form right);
  void join_neighbours(std::vector<Form>& inputs);
  [[nodiscard]] bdd::Function atom(const std::string& key);
  [[nodiscard]] bdd::Function meaning_of_range(const std::string& range, Kind within, bdd::Function body);
  [[nodiscard]] bdd::Function meaning_of_junction(const Entry& entry);
  [[nodiscard]] bdd::Function meaning_of_gate(const Entry& entry);

  std::vector<Polynomial> never_negative_;
  bool gathers_;
  const Budget& budget_;
  std::vector<std::unique_ptr<const Entry>> entries_;
  std::unordered_map<std::string, Form> forms_;
  bdd::Manager manager_;
  std::unordered_map<std::string, std::uint32_t> levels_;
  std::map<std::pair<Form, Kind>, bdd::Function> meanings_;
  std::size_t steps_ = 0;
};

}  // namespace failtime::equiv
