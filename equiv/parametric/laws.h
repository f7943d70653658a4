#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/ast/families.h"

namespace failtime::equiv {

/// Spells the laws of families so that those that are spelled alike are equal at all parameter values.
class LawKeys {
 public:
  explicit LawKeys(bool ignores_laws) : ignores_laws_(ignores_laws) {}

  /// Whether a family waits, and under a cold keyword; or that the keywords are compared elsewhere.
  enum class Wait : std::uint8_t { Never, Cold, Warm, AsWritten };

  [[nodiscard]] std::string of_family(const Families& families, std::string_view name, Wait wait,
                                      bool with_bounds);
  [[nodiscard]] std::string of_piece(const Families& families, const Definition& piece,
                                     const Bindings& bindings, Wait wait);
  /// Whether every member ages at full pace while it waits.
  [[nodiscard]] static bool is_hot(const Families& families, std::string_view name, Wait wait);

 private:
  [[nodiscard]] std::string of_law(const Families& families, const LawTerm& law, const Bindings& bindings);

  bool ignores_laws_;
  std::vector<law::Table> tables_;
};

/// The key of an expression over parameters and the variables of loops.
[[nodiscard]] std::string key_of(const Families& families, const Expression& expression,
                                 const Bindings& bindings = {});

/// Names for loops that no model can use.
[[nodiscard]] std::string hidden_loop(std::size_t depth);

}  // namespace failtime::equiv
