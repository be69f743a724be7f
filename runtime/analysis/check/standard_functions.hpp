// The standard functions that are generic, and so are built into the compiler.
#pragma once

#include "analysis/check/operators.hpp"

namespace takt::check {

/// One call, with its inputs in the order of the function's pins. None of them is empty.
struct Invocation : Operation {
    std::string_view name;
    std::vector<Value> inputs;
    Steps steps; ///< They run before the result is taken.

    /// Reports that an input is of the wrong kind. Returns an empty Value.
    Value refuse(const Value& input, std::string_view wanted) const;

    /// An input that counts something, as a LINT. Null after an error.
    ir::ExpressionPtr count(std::size_t input) const;
};

struct StandardFunction {
    std::string name;
    std::vector<std::string_view> pins;

    /// If the function is extensible, the number of the pin `IN<n>` that would follow `pins`.
    std::optional<std::size_t> next_input;

    std::function<Value(Invocation&)> apply;

    /// What the inputs are, where the name says so, as in ADD_INT or INT_TO_REAL.
    const Type* input_type = nullptr;

    bool takes_one_alone = false; ///< Editors write OR(x) for a junction with one branch.
};

std::optional<StandardFunction> find_standard_function(std::string_view name);

/// For suggestions.
std::vector<std::string> standard_function_names();

Value call_standard_function(Scope& scope, Position at, const syntax::Call& call,
                             const StandardFunction& function, const Type* expected);

} // namespace takt::check
