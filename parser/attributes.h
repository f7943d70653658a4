#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "core/ast/model.h"
#include "parser/syntax.h"

namespace failtime::parser {

/// Gives the table in the file that a node names, or null after reporting a mistake.
using TableLoader = std::function<std::shared_ptr<const law::Table>(const syntax::Node&)>;

/// Reads the attributes of a component statement. Empty if a mistake was reported.
[[nodiscard]] std::optional<ComponentTerm> lower_component(const syntax::Statement& statement,
                                                           const TableLoader& load_table,
                                                           Diagnostics& diagnostics);

/// Whether a component needs no other attribute than this.
[[nodiscard]] bool is_law_by_itself(std::string_view attribute);

}  // namespace failtime::parser
