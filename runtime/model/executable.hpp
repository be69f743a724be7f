// A compiled project: its machine code, and the description of its memory. It holds no state, does
// not change, and any thread may read it. This is all that the compiler and the scan share.
#pragma once

#include "model/memory_map.hpp"
#include "model/project.hpp"
#include "model/types.hpp"

#include <atomic>
#include <chrono>

namespace takt {

/// What a pin of type ANY holds: the place of the variable or address that is wired to it.
struct DataReference {
    std::uint32_t offset = 0;      ///< In memory.
    std::uint32_t count = 0;       ///< Elements, or 0 if nothing is wired.
    TypeKind kind{};               ///< Of one element: a scalar, or a string. `D100` is a UINT.
    std::uint8_t element_size = 0; ///< In bytes; 0 for the packed bits of W and D.
    std::uint8_t first_bit = 0;    ///< Of packed bits: where in the byte at `offset` they start.
    bool is_address = false;       ///< `count` then reaches to the end of the area.
};

/// The C++ side of one instance of a native block.
class NativeBlock {
public:
    virtual ~NativeBlock() = default;

    /// Runs on the scan thread at each call of the instance, whose pins start at `pins`. It runs
    /// while EN is FALSE too: EN and ENO are pins like the others, and the block sets ENO.
    virtual void call(std::byte* pins, Memory memory, std::chrono::nanoseconds now) noexcept = 0;
};

/// An instance of a native block, wherever it is declared: in a task, a program or an array.
struct NativeInstance {
    struct Wire {
        std::string pin; ///< Spelt as it is declared.
        Position at;
        bool constant = false; ///< Every call gives it the same value, which is in `wiring`.
    };

    std::string path; ///< `Hmi`, or `Line.Drives[2].Reader`.
    const Type* type = nullptr;
    Position at;
    std::uint32_t offset = 0; ///< Of its pins in memory.

    /// The inputs that the program sets. The others keep their initial values.
    std::vector<Wire> wires;

    /// Its pins as they start, with the constant wires applied. A constant DataReference has the
    /// right shape, but the right offset only if it is to an address or a global.
    std::vector<std::byte> wiring;
};

enum class FaultCause { index_out_of_bounds, watchdog };

/// Why a task was stopped in mid-scan.
struct Fault {
    FaultCause cause{};
    std::uint32_t site = 0; ///< In Executable::sites.
    std::int64_t value = 0; ///< The index that was out of bounds.
};

/// A place in the source where the code can fault or divide by zero.
struct Site {
    Position at;
    Bounds bounds; ///< What a checked index must be within.
};

/// What one run of a task is handed.
struct ScanContext {
    Memory memory;
    std::chrono::nanoseconds now{};                 ///< PLC time: the scheduled start of the scan.
    std::chrono::steady_clock::time_point deadline; ///< Loops fault once this has passed.
    std::span<NativeBlock* const> natives; ///< As Executable::natives. A null one stays idle.
    std::span<std::atomic<std::uint64_t>> divisions_by_zero; ///< By site; others may read them.
};

/// Machine code. It allocates nothing, makes no system call, and needs at most `task_stack_size`.
class MachineCode {
public:
    virtual ~MachineCode() = default;
    virtual std::optional<Fault> run(std::size_t task, const ScanContext& context) const = 0;
};

inline constexpr std::size_t task_stack_size = std::size_t{2} << 20;

struct Executable {
    /// Every Position below points into this.
    std::shared_ptr<const Project> project;

    /// In declaration order.
    std::vector<TaskSettings> tasks;

    /// Globals, `<block>` and program instances, and the located addresses that are used without a
    /// declaration, each under its address. All are Storage::absolute.
    std::vector<Field> globals;

    /// Memory before the first scan. Its size is that of memory.
    std::vector<std::byte> initial_memory;

    std::vector<NativeInstance> natives;
    std::vector<Site> sites;

    /// Where the program writes to W and D, in bytes of memory.
    struct AreaWrite {
        Position at;
        std::uint32_t offset = 0;
        std::uint32_t size = 0;
    };
    std::vector<AreaWrite> area_writes;

    /// Owns the types that are not elementary.
    std::vector<std::unique_ptr<Type>> types;

    /// Null if the project was only checked.
    std::unique_ptr<MachineCode> code;
};

/// "index 11 is outside 1..10"
std::string describe(const Fault& fault, const Executable& executable);

} // namespace takt
