// The result of checking an expression: its IR, and the type that the user sees.
#pragma once

#include "analysis/ir/build.hpp"

namespace takt::check {

/// The lowest and the highest of some integers.
using IntegerRange = std::pair<ir::WideInteger, ir::WideInteger>;

/// A Value is empty after an error. No further error is reported about an empty Value.
struct Value {
    Position at;
    ir::ExpressionPtr code;

    /// The type that the user sees. `code` may be wider: arithmetic on 8 and 16 bits gives the
    /// true value, which wraps only when it is stored or passed on.
    const Type* type = nullptr;

    /// The value consists only of literals without a type, such as `2 * 3`, so it takes the type of
    /// its context. Until then it is a LINT, a ULINT or an LREAL.
    bool untyped = false;

    /// The value is an untyped 0 in place of a missing one, such as an input that a call leaves
    /// out. It also fits times and texts.
    bool omitted = false;

    /// The value is untyped and comes from NOT, so it stands for bits and not for a negative
    /// number.
    bool is_mask = false;

    /// A literal did not fit the type of the other operands, as in `Hi * 256` or `MIN(Flags, -1)`.
    /// `type` is then only a guess, so the value does not wrap until it is stored.
    bool is_widened = false;

    /// An unsigned type that the value may also be stored as: UINT for `Hi * 256`, which is an INT.
    const Type* unsigned_type = nullptr;

    /// For the result of arithmetic on nothing wider than 16 bits: the values that `code` can have.
    std::optional<IntegerRange> range;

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
