// Checks the statements of a body, and translates them to IR.
#pragma once

#include "analysis/check/context.hpp"

#include <span>

namespace takt::check {

ir::Statements check_body(CheckContext& context, std::span<const syntax::Statement> statements);

} // namespace takt::check
