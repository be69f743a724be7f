// A textual or graphical body as JSON, as the page shows it. Any thread may call it.
#pragma once

#include "model/diagram.hpp"
#include "web/variable_resolver.hpp"
#include "web/variables.hpp"

namespace takt::web {

/// A section of the form "text" or "drawing", with its variables looked up by `resolver`.
Json body_json(const diagram::Diagram& body, const VariableResolver& resolver);

/// "ST", "IL", "LD", "FBD" or "SFC"
std::string_view language_name(diagram::Language language);

} // namespace takt::web
