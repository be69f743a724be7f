// Every name that a project declares, resolved when it is first needed, and the memory that they
// take. One Catalog serves one run of the checker.
#pragma once

#include "analysis/ir/tree.hpp"

#include <algorithm>
#include <map>
#include <unordered_map>

namespace takt::check {

enum class Progress { waiting, under_way, done };

/// An initial value. Whatever it leaves out keeps the initial value of its type.
struct Initial {
    struct Part;

    std::vector<std::byte> bytes; ///< Of a scalar or a text.
    std::vector<Part> parts;      ///< Of an array, a structure or a block.
};

struct Initial::Part {
    const Field* field = nullptr; ///< Null for a run of array elements.
    std::uint64_t first = 0;
    std::uint64_t count = 1;
    Initial value;
};

struct Unit;

struct Variable {
    const syntax::Variable* declared = nullptr;
    const syntax::Global* global = nullptr; ///< Its declaration, if it is one.
    Unit* unit = nullptr;                   ///< Its POU, if it has one.

    Progress progress = Progress::waiting;
    Field* field = nullptr;         ///< Its type stays null if the declaration has an error.
    Variable* refers_to = nullptr;  ///< The global behind a VAR_EXTERNAL.
    ir::ExpressionPtr constant;     ///< The value of a scalar CONSTANT.
    const Field* trigger = nullptr; ///< The R_TRIG or F_TRIG behind an R_EDGE or F_EDGE input.
    bool loose = false;             ///< Inferred from plain numbers alone; see Value::loose.
    Progress inference = Progress::waiting;

    bool is_inferred() const {
        return std::holds_alternative<syntax::InferredType>(declared->type->node);
    }
};

struct Action {
    const syntax::Action* declared = nullptr;
    ir::Routine* routine = nullptr; ///< Null until it is called.
};

/// A POU in use. A library POU gives one Unit for each dialect, and a counter one for each type.
struct Unit {
    const syntax::Pou* pou = nullptr;
    Dialect dialect = Dialect::takt;
    const Type* any_int = nullptr; ///< What ANY_INT stands for.

    Progress progress = Progress::waiting;
    Type* type = nullptr;
    std::deque<syntax::Variable> implied; ///< ENO, a function's result, and the like.
    std::deque<Variable> variables;
    std::unordered_map<std::string, Variable*> by_name;

    /// The statement that first assigns each variable. Filled when a type has to be inferred early.
    std::unordered_map<const Variable*, const syntax::Statement*> first_assignments;

    ir::Routine* body = nullptr;                         ///< Null for a native block.
    std::unordered_map<std::string, Action> actions;     ///< By folded name.
    std::shared_ptr<const std::vector<std::byte>> frame; ///< How a function's variables start.

    /// Until then ENO stays TRUE for ever, and no call has to store it.
    bool eno_can_be_false = false;

    Variable* find(std::string_view name) const;
    bool is_function() const { return pou->kind == PouKind::function; }
};

/// A type, and the initial value that its name carries. `type` is null after an error.
struct DeclaredType {
    const Type* type = nullptr;
    syntax::ExpressionPtr initial;
};

struct NamedType {
    const syntax::TypeDeclaration* declared = nullptr;
    Progress progress = Progress::waiting;
    DeclaredType resolved;
};

/// A body that is waiting to be checked.
struct PendingBody {
    Unit* unit = nullptr;
    const syntax::Statements* statements = nullptr;
    ir::Routine* routine = nullptr;
};

/// A value that the program gives to a pin of a native block.
struct NativeWire {
    const Field* pin = nullptr;
    Position at;
    std::optional<std::vector<std::byte>> constant;
};

/// An in-out pin that is passed by reference: of which instance, and as seen from which POU.
using InOutPin = std::tuple<const Unit*, const Field*, std::uint32_t>;

struct Catalog {
    Catalog(const Project& project, Diagnostics& diagnostics, Executable& executable,
            ir::Program& program);

    const Project& project;
    Diagnostics& diagnostics;
    Executable& executable;
    ir::Program& program;

    // By folded name.
    std::unordered_map<std::string, NamedType> types;
    std::unordered_map<std::string, const syntax::Pou*> user_pous;
    std::unordered_map<std::string, const syntax::Pou*> built_in_pous;
    std::unordered_multimap<std::string, Variable*> globals_by_name; ///< Lists may share a name.
    std::unordered_map<std::string, std::string> global_lists;
    std::unordered_multimap<std::string, const Type*> enumerators;
    std::unordered_multimap<std::string, NamedType*> declared_enumerators;

    /// Which of a structure's fields, or of an enumeration's values, has a folded name.
    std::map<std::pair<const Type*, std::string>, std::size_t> parts;

    std::deque<Variable> globals;
    std::map<std::tuple<const syntax::Pou*, Dialect, const Type*>, Unit> units;
    std::unordered_map<const Type*, Unit*> unit_of;
    std::deque<PendingBody> pending;

    const Type* link_type = nullptr;
    std::unordered_map<const Type*, bool> numbered; ///< Enumerations that mix with integers.
    std::map<std::pair<TypeKind, std::uint32_t>, const Type*> text_types;
    std::unordered_map<const syntax::TypeSpec*, const Type*> anonymous_enumerations;

    std::unordered_map<const Type*, Initial> type_initials;
    std::unordered_map<const Field*, Initial> field_initials;

    std::uint64_t memory_size = areas::end;
    std::uint64_t temporary_memory = 0;
    std::map<std::string, std::uint32_t> cells; ///< Located addresses outside the areas.
    std::map<std::pair<std::string, const Type*>, const Field*> bare_addresses;

    /// By the variable that holds the instance, or, where that is an in-out, by its type.
    std::unordered_map<const Field*, std::vector<NativeWire>> native_wires;
    std::unordered_map<const Type*, std::vector<NativeWire>> passed_native_wires;

    /// What the calls so far have wired to each; nothing if that is not always the same.
    std::map<InOutPin, std::optional<ir::Place>> in_out_arguments;

    std::size_t labels = 0;
    unsigned depth = 0; ///< Declarations that are under way, each waiting for the next.

    Type& add_type(Type type);

    void add_enumerator(Type& type, const std::string& name, std::int64_t value);
    std::optional<std::size_t> find_part(const Type& type, std::string_view name) const;

    /// STRING[capacity] or WSTRING[capacity].
    const Type& text_type(TypeKind kind, std::uint64_t capacity);

    /// Room among the variables. Reports it if there is none.
    std::uint32_t allocate(Position at, const Type& type);

    /// Counts what lives only within one call against the limit on memory.
    void count_temporary(Position at, const Type& type);

    /// A value that lives only within one call.
    const Field& add_wire(Position at, const Type& type);
};

/// Counts one level of Catalog::depth while it lives, and reports it if that is one too many.
class Descent {
public:
    Descent(Catalog& catalog, Position at);
    ~Descent() { --catalog_.depth; }
    Descent(const Descent&) = delete;
    Descent& operator=(const Descent&) = delete;

    bool too_deep() const;

private:
    Catalog& catalog_;
};

void report_duplicate(Diagnostics& diagnostics, std::string_view name, Position again,
                      Position first);

void report_too_large(Diagnostics& diagnostics, Position at, std::string_view what);

/// What is large starts on a cache line, so that vector instructions do not straddle two.
inline bool is_large(const Type& type) {
    return type.size >= 8 * memory_alignment;
}

constexpr std::uint64_t align_up(std::uint64_t offset, std::uint64_t alignment) {
    return (offset + alignment - 1) / alignment * alignment;
}

} // namespace takt::check
