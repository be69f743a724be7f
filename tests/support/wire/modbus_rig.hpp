// A Rig with the Modbus driver, on real sockets and serial ports. Its servers listen on loopback.
#pragma once

#include "modbus/status.hpp"
#include "rig/rig.hpp"

namespace takt::test {

struct ModbusOptions {
    io::Mode mode = io::Mode::live;
    std::string listen = "127.0.0.1";
    std::optional<std::uint16_t> option_port;
    std::string profile; ///< The file that `<source file="device.xml"/>` adds.
};

/// What `takt check` has to say of a project that is made as by project_text.
Diagnostics diagnose_modbus(const std::string& elements, const std::string& task,
                            const std::string& profile = {});

/// `<block name="Hmi" type="..." .../>`, with the port where `pins` says "PORT".
std::string block(std::string_view name, std::string_view type, std::string pins,
                  std::uint16_t port = 0);

class ModbusRig : public Rig {
public:
    /// The project is made as by project_text.
    ModbusRig(const std::string& elements, const std::string& task,
              const ModbusOptions& options = {});

    void reload(const std::string& elements, const std::string& task);
    void abandon_reload(const std::string& elements, const std::string& task);

    /// Scans until a master block has had this many more successes.
    [[nodiscard]] bool await_successes(const std::string& master, int count);

    modbus::Status status() const;
    modbus::ServerStatus server_status(std::string_view name) const;

    /// Of the first link.
    std::uint64_t link_counter(std::string_view name) const;

private:
    std::string profile_;
};

} // namespace takt::test
