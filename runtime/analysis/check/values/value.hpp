// The result of checking an expression: its IR, and the type that the user sees.
#pragma once

#include "analysis/ir/build.hpp"

namespace takt::check {

/// A Value is empty after an error. No further error is reported about an empty Value.
struct Value {
    Position at;
    ir::ExpressionPtr code;

    /// The type that the user sees. `code` may be wider: as in C, arithmetic on 8 and 16 bits is
    /// done in 32 bits, and wraps only when the result is stored or passed on.
    const Type* type = nullptr;

    /// The value consists only of literals without a type, such as `2 * 3`, so it takes the type of
    /// its context. Until then it is a LINT, a ULINT or an LREAL.
    bool untyped = false;

    /// The value is an untyped 0 in place of a missing one, such as an input that a call leaves
    /// out. It also fits times and texts.
    bool omitted = false;

    explicit operator bool() const { return code != nullptr; }
};

inline Value value_of(Position at, ir::ExpressionPtr code, bool untyped = false) {
    const Type* type = code ? code->type : nullptr;
    return {at, std::move(code), type, untyped};
}

inline Value omitted_value(Position at) {
    return {at, ir::zero(types::lint), &types::lint, true, true};
}

} // namespace takt::check
