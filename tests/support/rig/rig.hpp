// Compiles a project with the block library, and runs its machine code in virtual time.
#pragma once

#include "codegen/compile.hpp"
#include "model/symbols.hpp"
#include "scan/application.hpp"

namespace takt::test {

/// The parts of a project that has one program, called every 10 ms.
struct Sketch {
    std::string variables; ///< What stands between the program's VAR and END_VAR.
    std::string body;
    std::string pous; ///< Types and other POUs.
    std::string globals;
    Dialect dialect = Dialect::takt;
};

/// What `takt check` has to say of it.
Diagnostics diagnose(const Sketch& sketch);

class Rig {
public:
    /// These throw, with the messages, if the project has errors. A variable of a Sketch's program
    /// is named without its instance.
    explicit Rig(const Sketch& sketch, CompileOptions options = {});
    Rig(const std::string& file_name, std::string_view text, std::optional<Dialect> dialect = {},
        CompileOptions options = {});

    /// Runs every task once, 10 ms after the last scan or at the given time.
    std::optional<Fault> scan();
    std::optional<Fault> scan_at(std::chrono::nanoseconds time);

    /// Values are written as in traces.
    std::string get(std::string_view path) const;
    void set(std::string_view path, std::string_view value);

    /// The values of several variables, with spaces between.
    std::string get_all(std::initializer_list<std::string_view> paths) const;

    std::uint64_t divisions_by_zero() const;
    const Executable& executable() const { return *executable_; }
    Memory memory() const { return application_.memory(); }

    std::chrono::nanoseconds watchdog = std::chrono::minutes{1};

private:
    Symbol find(std::string_view path) const;

    std::shared_ptr<const Executable> executable_;
    Symbols symbols_;
    Application application_;
    std::vector<std::atomic<std::uint64_t>> divisions_by_zero_;
    std::chrono::nanoseconds next_time_{};
};

} // namespace takt::test
