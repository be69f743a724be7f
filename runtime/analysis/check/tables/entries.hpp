// What the checker knows about each declared variable, POU and type. An entry is created from the
// syntax, and the Resolver completes it when it is first needed.
#pragma once

#include "analysis/ir/tree.hpp"

#include <deque>
#include <string_view>
#include <unordered_map>

namespace takt::check {

enum class Resolution { pending, in_progress, done };

struct Pou;

/// A global, or a variable of a POU.
struct Variable {
    const syntax::Variable* declared = nullptr;
    const syntax::Global* global = nullptr; ///< Null unless the variable is a global.
    Pou* pou = nullptr;                     ///< Null for a global.

    Resolution resolution = Resolution::pending;
    Field* field = nullptr;         ///< Its type stays null if the declaration has an error.
    Variable* refers_to = nullptr;  ///< For a VAR_EXTERNAL: the global.
    ir::ExpressionPtr constant;     ///< For a CONSTANT scalar or text: its value.
    const Field* trigger = nullptr; ///< For an R_EDGE or F_EDGE input: the R_TRIG or F_TRIG.

    /// For a variable that is declared without a type: whether it has been given one.
    Resolution inference = Resolution::pending;
    bool untyped = false; ///< Its type was inferred from a Value that is `untyped`.

    /// For a wire that carries a widened Value: that value's `type` and `unsigned_type`.
    const Type* widened_type = nullptr;
    const Type* unsigned_type = nullptr;

    bool is_inferred() const {
        return std::holds_alternative<syntax::InferredType>(declared->type->node);
    }
};

struct Action {
    const syntax::Action* declared = nullptr;
    ir::Routine* routine = nullptr; ///< Null until the action is called.
};

/// A POU that the project uses. One library POU gives a separate Pou for each dialect, and a
/// counter also gives one for each integer type.
struct Pou {
    const syntax::Pou* declared = nullptr;
    Dialect dialect = Dialect::takt;
    const Type* any_int = nullptr; ///< The type that ANY_INT stands for.

    Resolution resolution = Resolution::pending;
    Type* type = nullptr;                 ///< The layout of an instance, or of a function's frame.
    std::deque<syntax::Variable> implied; ///< Added by the checker: ENO, a function's result.
    std::deque<Variable> variables;
    std::unordered_map<std::string, Variable*> by_name; ///< By folded name.

    /// The statement that first assigns each variable. It is filled only if a variable is read
    /// before its type is inferred.
    std::unordered_map<const Variable*, const syntax::Statement*> first_assignments;

    ir::Routine* body = nullptr;                     ///< Null for a native block.
    std::unordered_map<std::string, Action> actions; ///< By folded name.

    /// For a function: the initial bytes of its variables.
    std::shared_ptr<const std::vector<std::byte>> initial_frame;

    /// While this is false, ENO is always TRUE, so calls do not have to set it.
    bool eno_can_be_false = false;

    Variable* find(std::string_view name) const;

    /// The variable that holds a function's result, or null.
    Variable* result() const { return declared->result ? find(declared->name) : nullptr; }

    bool is_function() const { return declared->kind == PouKind::function; }
};

/// A type, and the initial value that was declared with its name. `type` is null after an error.
struct DeclaredType {
    const Type* type = nullptr;
    syntax::ExpressionPtr initial;
};

/// A type that is declared under TYPE.
struct NamedType {
    const syntax::TypeDeclaration* declared = nullptr;
    Resolution resolution = Resolution::pending;
    DeclaredType resolved;
};

void report_duplicate(Diagnostics& diagnostics, std::string_view name, Position again,
                      Position first);

} // namespace takt::check
