#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "core/ast/model.h"

namespace failtime {

/// A value given to a parameter from outside the model.
struct Setting {
  std::string name;
  Expression value;
};

/// Evaluates expressions over a model's parameters and the indices of the family at hand. A mistake
/// is reported once, and whatever depends on it is then empty without a further report.
class Scope {
 public:
  /// An index of a family, or an argument of a Markov block.
  struct Index {
    std::string_view name;
    Rational value;
  };

  Scope(const Model& model, std::span<const Setting> settings, Diagnostics& diagnostics);

  [[nodiscard]] std::optional<Rational> value(const Expression& expression);
  /// `role` names the value in the message if it is not whole.
  [[nodiscard]] std::optional<std::int64_t> whole(const Expression& expression, std::string_view role);
  /// The expression with numbers for all its names but the time.
  [[nodiscard]] std::optional<Expression> in_time(const Expression& expression);
  /// Reports unknown names without evaluating, so that an empty family hides no mistake.
  void check_names(const Expression& expression);
  [[nodiscard]] bool uses_index(const Expression& expression) const;
  /// " (with N = 6, i = 2)" for the names in the expression, or nothing if it has none.
  [[nodiscard]] std::string bindings(const Expression& expression);

  void push_index(std::string_view name, const Rational& value) { indices_.push_back({name, value}); }
  void pop_index() { indices_.pop_back(); }
  /// Hides the indices, or shows again those that it returned.
  std::vector<Index> swap_indices(std::vector<Index> indices) {
    return std::exchange(indices_, std::move(indices));
  }
  [[nodiscard]] const Model& model() const { return model_; }
  [[nodiscard]] bool is_parameter(std::string_view name) const { return slots_.contains(name); }

 private:
  struct Slot {
    enum class Progress : std::uint8_t { Waiting, Running, Done };
    const Parameter* parameter;
    const Expression* expression;
    std::optional<Rational> value{};
    Progress progress = Progress::Waiting;
  };

  void apply(const Setting& setting);
  [[nodiscard]] std::optional<Rational> look_up(const Expression& name);
  [[nodiscard]] std::optional<Rational> resolve(Slot& slot);
  void report_unknown(const Expression& name);
  [[nodiscard]] std::vector<std::string_view> known_names() const;

  const Model& model_;
  Diagnostics& diagnostics_;
  std::unordered_map<std::string_view, Slot> slots_;
  std::vector<Index> indices_;
  int depth_ = 0;
};

}  // namespace failtime
