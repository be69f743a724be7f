// Structured Text and the other text languages, from a passage to syntax. After an error these give
// what they could read, with syntax::Invalid for the rest. Any thread may call them.
#pragma once

#include "load/file_context.hpp"
#include "load/st/context.hpp"
#include "load/text/passage.hpp"

namespace takt::st {

syntax::ExpressionPtr parse_expression(const Passage& text, const Context& context);
syntax::ExpressionPtr parse_initial_value(const Passage& text, const Context& context);
syntax::TypeSpecPtr parse_type(const Passage& text, const Context& context);
syntax::Statements parse_statements(const Passage& text, const Context& context);

/// Adds the types, POUs, globals and configurations of a whole file to the project.
void parse_file(const Source& source, const FileContext& file,
                Context::Author author = Context::Author::user);

} // namespace takt::st
