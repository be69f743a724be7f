// The checked program: what the checker hands to the code generator. Every name is resolved, every
// conversion is spelt out, and calls are reduced to assignments around an Invoke.
#pragma once

#include "model/executable.hpp"

#include <deque>
#include <variant>

namespace takt::ir {

struct Expression;
struct Statement;
struct Routine;
using ExpressionPtr = std::shared_ptr<const Expression>;
using Statements = std::vector<Statement>;

/// Which other accesses an access may overlap. Knowing that lets values stay in registers.
struct Alias {
    enum class Kind {
        variable, ///< A scalar global or block variable: only accesses to the same `field`.
        data,     ///< Part of an array or structure: the same `field`, or `any_data`.
        area,     ///< W, D, A or a located variable: any of those, or `any_data`.
        any_data, ///< Reached through an in-out pin: anything but a `variable`.
    };

    Kind kind = Kind::any_data;
    const Field* field = nullptr;
};

/// An index that is known only at run time, and is checked then.
struct Subscript {
    Position at;
    ExpressionPtr index; ///< LINT.
    Bounds bounds;
    std::uint32_t stride = 0;
};

struct Place {
    const Field* root = nullptr; ///< The variable that holds it; null for the running instance.
    std::uint32_t offset = 0;    ///< From the start of the root.
    std::vector<Subscript> subscripts;
    const Type* type = nullptr;
    std::optional<std::uint8_t> bit; ///< For a BOOL that is one bit of the byte there.
    Alias alias;
};

/// Integers of every type are held as 64 bits, extended by their own sign rule. Text is UTF-8.
struct Constant {
    std::variant<std::int64_t, double, std::string> value;
};

/// The value of a scalar, and the address of anything else.
struct Load {
    Place place;
};

enum class UnaryOperation { negate, invert, absolute, square_root, round_to_even };

struct Unary {
    UnaryOperation operation{};
    ExpressionPtr operand;
};

/// Both operands have one type. Integers wrap, a divisor is never 0, and a shift is in range.
enum class BinaryOperation {
    add,
    subtract,
    multiply,
    divide,
    remainder,
    bit_and,
    bit_or,
    bit_xor,
    shift_left,
    shift_right,
    rotate_left,
    rotate_right,
    equal,
    not_equal,
    less,
    less_equal,
    greater,
    greater_equal,
};

struct Binary {
    BinaryOperation operation{};
    ExpressionPtr left;
    ExpressionPtr right;
};

/// Between scalars. A real loses its fraction, is held to 64 bits, and then wraps like an integer.
struct Convert {
    ExpressionPtr operand;
};

/// Evaluates only the side that it chooses.
struct Select {
    ExpressionPtr condition;
    ExpressionPtr if_true;
    ExpressionPtr if_false;
};

/// A call of a C++ function in compile/support.
struct SupportCall {
    std::uintptr_t address = 0;
    std::vector<ExpressionPtr> arguments;
};

struct Sequence {
    Statements statements;
    ExpressionPtr value;
};

struct Now {};

struct Expression {
    const Type* type = nullptr; ///< Null for a SupportCall that returns nothing.
    std::variant<Constant, Load, Unary, Binary, Convert, Select, SupportCall, Sequence, Now> node;
};

struct Assign {
    Place target;
    ExpressionPtr value;
};

struct Initialise {
    Place target;
    std::shared_ptr<const std::vector<std::byte>> image;
};

/// Points an in-out pin at its argument. With a `shape`, the pin is a DataReference.
struct Bind {
    Place pin;
    Place argument;
    std::optional<DataReference> shape;
};

struct Invoke {
    const Routine* routine = nullptr; ///< Null for a native block.
    Place instance;
};

struct Evaluate {
    ExpressionPtr expression;
};

struct CountDivisionByZero {};

struct If {
    struct Branch {
        ExpressionPtr condition;
        Statements body;
    };

    std::vector<Branch> branches;
    Statements otherwise;
};

/// No two labels overlap.
struct Switch {
    struct Branch {
        std::vector<Bounds> labels;
        Statements body;
    };

    ExpressionPtr selector;
    std::vector<Branch> branches;
    Statements otherwise;
};

/// `from` has the counter's type, `to` is any integer, and `step` is a LINT. Each is evaluated
/// once.
struct For {
    Place counter;
    ExpressionPtr from;
    ExpressionPtr to;
    ExpressionPtr step;
    Statements body;
};

/// WHILE has the first condition, and REPEAT the second.
struct Loop {
    ExpressionPtr enter_while;
    Statements body;
    ExpressionPtr leave_when;
};

struct Exit {};
struct Continue {};
struct Return {};

struct Label {
    std::size_t number = 0;
};

struct Jump {
    std::size_t label = 0;
};

struct Statement {
    Position at;
    std::variant<Assign, Initialise, Bind, Invoke, Evaluate, CountDivisionByZero, If, Switch, For,
                 Loop, Exit, Continue, Return, Label, Jump>
        node;
};

/// The body of a task, a POU or an action. A function is a block whose instance is on the stack.
struct Routine {
    std::string name;
    Position at;
    const Type* instance = nullptr; ///< Null for a task.
    bool runs_once = false;         ///< A task or a program: its code is not shared by instances.
    bool built_in = false;
    Statements body;
};

struct Program {
    std::deque<Routine> routines;
    std::vector<const Routine*> tasks;

    /// The fields that are in no Type: globals, wires and bare addresses.
    std::deque<Field> fields;
};

} // namespace takt::ir
