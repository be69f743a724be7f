// A PLC with real sockets and a real I/O thread, whose scans the test makes itself, in virtual
// time.
#pragma once

#include "modbus/fieldbus.hpp"
#include "model/symbols.hpp"
#include "scan/executor.hpp"

#include <map>

namespace takt::test {

/// A project file with `declarations`, and one task of 10 ms with `task` in it.
std::string served_project(std::string_view declarations, std::string_view task);

/// Builds such a file. What is wrong with it goes to `diagnostics`.
std::shared_ptr<const Executable> build_served(std::string_view declarations, std::string_view task,
                                               Diagnostics& diagnostics);

/// `<block name="Hmi" type="..." .../>`, with the port where `pins` says "PORT".
std::string block(std::string_view name, std::string_view type, std::string pins,
                  std::uint16_t port = 0);

class ServedPlc {
public:
    /// Variables and their values, as in traces.
    using Values = std::map<std::string, std::string>;

    /// It makes the first scan. The servers listen on loopback only.
    ServedPlc(std::string_view declarations, std::string_view task, field::Options options = {});

    void reload(std::string_view declarations, std::string_view task);

    /// Writes the values, lets `time` pass, and scans.
    void scan(const Values& inputs = {},
              std::chrono::nanoseconds time = std::chrono::milliseconds{10});

    /// The present values of the variables that `like` names.
    Values values(const Values& like) const;

    /// Scans until they have these values. Fails the test if they never do.
    void await(const Values& wanted);

    /// Fails the test unless they have them now.
    void expect(const Values& wanted) const;

    field::ServerStatus status(std::string_view server) const;
    field::Fieldbus& fieldbus() { return fieldbus_; }
    Executor& executor() { return *executor_; }

    /// As after a FAULT.
    void restart();

private:
    struct Loaded {
        Loaded(std::shared_ptr<const Executable> built, field::Fieldbus& fieldbus);

        std::shared_ptr<const Executable> executable;
        Symbols symbols;
        std::shared_ptr<field::Binding> binding;
        Application application;
    };

    std::unique_ptr<Loaded> load(std::string_view declarations, std::string_view task);

    std::unique_ptr<Loaded> loaded_;
    field::Fieldbus fieldbus_;
    MonotonicClock clock_;
    std::optional<Executor> executor_;
    std::chrono::nanoseconds now_{};
};

} // namespace takt::test
