#pragma once

#include <map>
#include <optional>
#include <set>

#include "core/system/expression.h"
#include "formats/open_psa/document.h"

namespace failtime::formats::psa {

[[nodiscard]] syntax::Node call_of(std::string word, Span where, std::vector<syntax::Node> arguments);
[[nodiscard]] syntax::Node number_of(std::string text, Span where);
[[nodiscard]] bool depends_on_time(const syntax::Node& node);
/// The element for an operator or a function. There is none for `log2`.
[[nodiscard]] std::string_view element_of(Expression::Op op);
/// How many nodes it has.
[[nodiscard]] std::size_t weight_of(const syntax::Node& node);

/// Turns the expressions of the format into those of the model language. An uncertain value becomes its
/// mean, and a parameter that depends on the mission time is written out where it is used.
class ExpressionReader {
 public:
  ExpressionReader(Document& document, Diagnostics& diagnostics)
      : document_(document), diagnostics_(diagnostics) {}

  /// The one expression that an element holds.
  [[nodiscard]] syntax::Node content(const Tag& holder, const std::string& container);
  [[nodiscard]] syntax::Node read(const Tag& tag, const std::string& container);
  [[nodiscard]] const syntax::Node& value_of(const Entity& parameter);
  /// No parameter may hide the time.
  [[nodiscard]] static std::string name_of(const Entity& parameter);

 private:
  using Operands = std::vector<syntax::Node>;

  [[nodiscard]] syntax::Node leaf(const Tag& tag, const std::string& container);
  [[nodiscard]] Operands operands_of(const Tag& tag, const std::string& container);
  [[nodiscard]] std::optional<syntax::Node> mean_of(const Tag& tag, const Operands& x);
  void warn_of_unit(const Tag& tag);
  void warn_of_histogram(Span where, const Operands& x);
  [[nodiscard]] syntax::Node broken(const Tag& tag, std::string message, std::string hint);

  Document& document_;
  Diagnostics& diagnostics_;
  std::map<const Entity*, syntax::Node> values_;
  std::set<const Entity*> open_;
  std::size_t depth_ = 0;
  bool has_noted_means_ = false;
};

}  // namespace failtime::formats::psa
