#pragma once

#include <optional>
#include <vector>

#include "core/ast/model.h"
#include "parser/syntax.h"
#include "parser/vocabulary.h"

namespace failtime::parser {

/// Also if it is out of range, which is reported where it is used.
[[nodiscard]] bool is_decimal(std::string_view text);

/// Reads a piece of syntax as arithmetic. A mistake is reported and becomes `Broken`.
[[nodiscard]] Expression lower_expression(const syntax::Node& node, Diagnostics& diagnostics);

/// Reads a piece of syntax as an element: a name or a gate. Empty if a mistake was reported.
[[nodiscard]] std::optional<Term> lower_term(const syntax::Node& node, const Vocabulary& vocabulary,
                                             Diagnostics& diagnostics);

/// The end of a link, which may declare index variables.
[[nodiscard]] Term lower_end(const syntax::Node& node, Diagnostics& diagnostics);

/// The ranges that a statement declares for its subject. Empty if a mistake was reported.
[[nodiscard]] std::optional<std::vector<Subscript>> lower_declared(const syntax::Node& subject,
                                                                   Diagnostics& diagnostics);

}  // namespace failtime::parser
