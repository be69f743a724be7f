// A folder with a project, the `takt run` that runs it, and the tools that a user would point at
// it.
#pragma once

#include "host/child_process.hpp"
#include "host/free_port.hpp"
#include "host/wait_until.hpp"

#include <gtest/gtest.h>

#include <memory>

namespace takt::test {

testing::AssertionResult contains(const std::string& text, const std::string& part);

/// Runs `takt` to its end.
Finished takt(Arguments arguments);

/// A Modbus TCP connection on loopback, made by libmodbus.
class Hmi {
public:
    /// Waits for the port to open.
    explicit Hmi(std::uint16_t port);

    /// A holding register, or minus the exception code, or `lost`.
    int read(int address);
    bool write(int address, std::uint16_t value);

    static constexpr int lost = -1000;

private:
    std::shared_ptr<void> context_;
};

class Station : public testing::Test {
protected:
    /// Writes plant.xml, with these elements in it. PORT in them stands for `port`.
    std::string project(std::string elements) const;

    /// Runs plant.xml with the state folder, and waits for its first scan.
    void start(const Arguments& options = {}, const Arguments& environment = {});

    /// A command to the running PLC.
    Finished control(Arguments command) const;

    /// The values of variables, with spaces between them.
    std::string get(const Arguments& names) const;
    long number(const std::string& name) const { return std::stol(get({name})); }

    [[nodiscard]] bool status_shows(const std::string& text) const;

    TempFolder folder;
    std::string state = folder / "state";
    std::uint16_t port = free_port();
    std::optional<ChildProcess> plc;
};

} // namespace takt::test
