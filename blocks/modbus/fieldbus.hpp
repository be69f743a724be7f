// All that the runtime needs of the blocks that do I/O: their declarations, their checks, and the
// links, servers and simulators behind them.
#pragma once

#include "modbus/options.hpp"
#include "modbus/status.hpp"
#include "model/executable.hpp"
#include "scan/peripheral.hpp"

namespace takt::field {

/// Adds the native blocks, and a block for each built-in profile and each of Project::profiles.
/// Call it once, between loading and compiling. Any thread may.
void declare_blocks(Project& project, Diagnostics& diagnostics);

/// Reports impossible polls, overloaded lines and the like. Any thread may call it.
void check_blocks(const Executable& executable, Diagnostics& diagnostics);

/// The native blocks of one Executable, which must outlive it. The scan runs it as a peripheral.
class Binding : public Peripheral {
public:
    /// For ScanContext::natives.
    virtual std::span<NativeBlock* const> natives() const noexcept = 0;
};

/// Owns the I/O thread. One thread at a time makes its calls, never the scan thread; `status` alone
/// may be called by any other thread at any time.
///
///     start:   bind, activate, then scan
///     reload:  bind, swap the binding between two scans, activate, then drop the old binding
///     exit:    Binding::halted on the scan thread, then shut_down
class Fieldbus {
public:
    explicit Fieldbus(Options options);
    ~Fieldbus();

    /// Shares with the active binding each link that is unchanged, and each block of the same path
    /// and type. Nothing changes until `activate`, so the result may simply be dropped.
    std::shared_ptr<Binding> bind(const Executable& executable);

    /// Starts what is new in `binding`, which came from the latest `bind`, and retires what it has
    /// no more, so the scan must have left the previous one. The first call throws
    /// std::runtime_error if what the options ask for cannot be opened.
    void activate(const std::shared_ptr<Binding>& binding);

    /// Waits until the safe values have gone out, or for a few seconds at most, and closes all.
    /// The scan must have ended. The destructor does this if nobody has.
    void shut_down();

    Status status() const;

private:
    class State;
    std::unique_ptr<State> state_;
};

} // namespace takt::field
