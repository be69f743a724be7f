// Checks the statements of a body, and translates them.
#pragma once

#include "analysis/check/scope.hpp"

#include <span>

namespace takt::check {

ir::Statements check_body(Scope& scope, std::span<const syntax::Statement> statements);

} // namespace takt::check
