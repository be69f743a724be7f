// The grammar rules that the parser's files share. Rules that return a node throw ParseAborted
// after an error. The others recover by themselves.
#pragma once

#include "load/file_context.hpp"
#include "load/lower/condition.hpp"
#include "load/st/cursor.hpp"

namespace takt::st {

/// A number, a time, a string, TRUE or FALSE, with any prefix; or `Colour#Red`.
bool at_literal(const Cursor& in);
syntax::ExpressionPtr read_literal(Cursor& in);

syntax::ExpressionPtr read_expression(Cursor& in);

/// A variable with its members, indexes and bits, or a call.
syntax::ExpressionPtr read_designator(Cursor& in);

/// `(IN := x, Q => y)`
std::vector<syntax::Argument> read_arguments(Cursor& in);

/// An expression, or the value of an array or a structure.
syntax::ExpressionPtr read_initial_value(Cursor& in);

/// Reads up to `closer`, a unit's boundary or the end of the text.
syntax::Statements read_statements(Cursor& in, std::string_view closer = {});

/// Whether the code that starts here is Instruction List.
bool at_instruction_list(const Cursor& in);
lower::Condition read_instruction_list(Cursor& in, syntax::Pou& pou, std::string_view closer,
                                       bool wants_result = false);

/// The body of a POU in any text language, and its actions.
void read_body(Cursor& in, syntax::Pou& pou, std::string_view closer);

syntax::TypeSpecPtr read_type(Cursor& in);

/// Reads declarations such as `a, b AT %IX0.0 : BOOL := TRUE;` and then `closer`. Each starts out
/// as a copy of `common`. `depth` counts the types that they are nested in.
std::vector<syntax::Variable> read_variables(Cursor& in, const syntax::Variable& common,
                                             std::string_view closer, std::size_t depth = 0);

/// VAR, VAR_INPUT and the like. A misspelt keyword is reported and corrected.
bool at_variable_section(Cursor& in);
std::vector<syntax::Variable> read_variable_section(Cursor& in);

void read_configuration(Cursor& in, const FileContext& file);

} // namespace takt::st
