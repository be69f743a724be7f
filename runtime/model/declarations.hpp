// Types, variables and program organisation units (POUs) as they were declared, before any name is
// resolved.
#pragma once

#include "base/diagnostics.hpp"
#include "model/syntax.hpp"

#include <optional>

namespace takt::diagram {
struct Diagram;
} // namespace takt::diagram

namespace takt {

/// The variant of the language that a POU follows; docs/languages.md lists the differences.
enum class Dialect { takt, matiec };

enum class Section {
    input,
    output,
    in_out,
    local,
    temporary, ///< VAR_TEMP: is initialised again on each call.
    external,
    global,
    wire, ///< A value that lowering passes between nearby statements. It is 0 until assigned in
          ///< each call, takes no memory, and cannot be watched.
};

enum class PouKind { function, function_block, program };

} // namespace takt

namespace takt::syntax {

struct TypeSpec;
struct Variable;
using TypeSpecPtr = std::shared_ptr<const TypeSpec>;

/// `INT`, `TON`, `STRING[20]` or `INT(0..100)`.
struct NamedType {
    std::string name;
    ExpressionPtr length;
    std::optional<Range> subrange;
};

struct ArrayType {
    std::vector<Range> dimensions;
    TypeSpecPtr element;
};

struct StructType {
    std::vector<Variable> members;
};

struct EnumType {
    struct Value {
        Position at;
        std::string name;
        ExpressionPtr number; ///< Null for one more than the last.
    };

    std::vector<Value> values;
    std::string base; ///< An integer type, or empty for INT.
};

/// For variables that lowering adds: the type of the first value that the body assigns, with `:=`
/// or `=>`. If that value consists only of untyped literals, it adapts to whatever it is later
/// wired to.
struct InferredType {};

/// `POINTER TO INT` and the like: an error that names `feature`, if the type is used.
struct UnsupportedType {
    std::string feature;
};

struct TypeSpec {
    Position at;
    std::variant<Invalid, NamedType, ArrayType, StructType, EnumType, InferredType, UnsupportedType>
        node;
};

template <class Node>
TypeSpecPtr make_type(Position at, Node node) {
    return std::make_shared<const TypeSpec>(TypeSpec{at, std::move(node)});
}

enum class Edge { none, rising, falling };

struct Variable {
    Position at;
    std::string name; ///< A name that starts with `__` is the compiler's, and is not listed.
    Section section = Section::local;
    TypeSpecPtr type;
    ExpressionPtr initial;
    std::string address; ///< `%IX0.1`, `D100` or `W0.00`; empty if it is not located.
    Position address_at;
    bool retain = false;
    bool constant = false;
    Edge edge = Edge::none; ///< R_EDGE or F_EDGE on an input.
    std::string comment;    ///< The comment on the declaration's line, for the block reference.
};

/// A declaration from a library or an export is checked only if the program uses it, and the errors
/// from loading it are deferred until then.
struct OnDemand {
    bool enabled = false;
    Diagnostics deferred;
};

struct TypeDeclaration {
    Position at;
    std::string name;
    TypeSpecPtr type;
    ExpressionPtr initial;
    OnDemand on_demand;
};

struct Global {
    Variable variable;
    std::string list; ///< The variable list that holds it, for `List.Name`. It may be empty.
    Dialect dialect = Dialect::takt;
    OnDemand on_demand;
};

/// Statements that share their POU's variables, called as `Name()` or `Instance.Name()`.
struct Action {
    Position at;
    std::string name;
    Statements body;
    Diagnostics deferred; ///< Reported if it is called.
};

struct Pou {
    enum class Origin {
        user,

        /// Built in. A user's POU of the same name wins, and it follows the dialect of the POU that
        /// uses it.
        library,

        native, ///< A built-in block without a body, implemented by a NativeBlock.
    };

    Position at;
    std::string name;
    PouKind kind = PouKind::function_block;
    Origin origin = Origin::user;
    Dialect dialect = Dialect::takt;
    TypeSpecPtr result; ///< Of a function.
    std::vector<Variable> variables;
    Statements body;
    std::vector<Action> actions;
    OnDemand on_demand;
    std::string comment; ///< The comment above the declaration, for the block reference.

    /// Its bodies as the user wrote or drew them, for the monitor.
    std::vector<std::shared_ptr<const diagram::Diagram>> diagrams;
};

} // namespace takt::syntax
