// A body that was written or drawn, as the page shows it. Any thread may call it.
#pragma once

#include "model/diagram.hpp"
#include "web/scope.hpp"
#include "web/variables.hpp"

namespace takt::web {

/// A section of the form "text" or "drawing", with its variables found in `scope`.
Json body_json(const diagram::Diagram& body, const Scope& scope);

/// "ST", "IL", "LD", "FBD" or "SFC"
std::string_view language_name(diagram::Language language);

} // namespace takt::web
