// Makes IR expressions. Operations on constants are worked out at once, exactly as the machine code
// would, which is how array bounds, CASE labels and initial values get their values.
#pragma once

#include "analysis/ir/tree.hpp"

namespace takt::ir {

/// Holds every value of every integer type.
__extension__ using WideInteger = __int128;

/// Wraps `value` to the type.
ExpressionPtr integer(const Type& type, std::int64_t value);
ExpressionPtr real(const Type& type, double value);
ExpressionPtr boolean(bool value);
ExpressionPtr text(const Type& type, std::string value);

/// 0, FALSE, or the empty text.
ExpressionPtr zero(const Type& type);

ExpressionPtr load(Place place);
ExpressionPtr unary(UnaryOperation operation, ExpressionPtr operand);
ExpressionPtr binary(BinaryOperation operation, ExpressionPtr left, ExpressionPtr right);
ExpressionPtr convert(ExpressionPtr operand, const Type& type);
ExpressionPtr select(ExpressionPtr condition, ExpressionPtr if_true, ExpressionPtr if_false);
ExpressionPtr sequence(Statements statements, ExpressionPtr value);
ExpressionPtr now();

template <class Signature>
std::uintptr_t address_of(Signature* function) {
    return reinterpret_cast<std::uintptr_t>(function);
}

/// Integers are passed as 64 bits, reals as themselves, and texts by address.
ExpressionPtr support_call(std::uintptr_t address, const Type* result,
                           std::vector<ExpressionPtr> arguments);

bool is_constant(const Expression& expression);
bool is_comparison(BinaryOperation operation);

/// The value of a constant that is neither real nor text.
std::optional<WideInteger> integer_value(const Expression& expression);

/// Every value that an integer type, an enumeration's base or BOOL can hold.
std::pair<WideInteger, WideInteger> range_of(const Type& type);

/// A constant as it lies in memory, for a variable of `type`. Text is cut to fit.
std::vector<std::byte> bytes_of(const Expression& constant, const Type& type);

} // namespace takt::ir
