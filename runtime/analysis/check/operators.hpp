// The type rules of the operators, which their function forms (ADD, AND, GT) share.
#pragma once

#include "analysis/check/steps.hpp"

#include <functional>
#include <span>

namespace takt::check {

/// The circumstances of one operation.
struct Operation {
    Scope& scope;
    Position at;
    const Type* expected = nullptr; ///< What the result will be used as, if that is known.

    /// Adds the steps that make ENO FALSE, for when there is no valid result.
    std::function<void(Steps&)> fail;

    /// The function DIV treats a real divisor of zero as it does an integer one.
    bool is_function = false;
};

Value apply_unary(const Operation& operation, syntax::UnaryOperator op, const Value& operand);

Value apply_binary(const Operation& operation, syntax::BinaryOperator op, const Value& left,
                   const Value& right);

/// Applies a function of LREALs, and gives the result the real type of the first value.
Value apply_real_function(const Operation& operation, std::uintptr_t function,
                          std::span<const Value> values);

/// The real type that a number is worked on as. Null after reporting that it is none.
const Type* real_type_for(const Operation& operation, const Value& value);

/// A real as an integer `type`, rounded with ties to even.
ir::ExpressionPtr rounded(ir::ExpressionPtr real, const Type& type);

inline constexpr std::int64_t nanoseconds_per_day = 86'400'000'000'000;

/// The nanoseconds since the last midnight.
ir::ExpressionPtr time_of_day(Steps& steps, ir::ExpressionPtr time);

} // namespace takt::check
