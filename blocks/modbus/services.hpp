// What all Modbus blocks of one running PLC share. It outlives them.
#pragma once

#include "io/driver.hpp"
#include "io/io_thread.hpp"
#include "modbus/status.hpp"

#include <optional>

namespace takt::modbus {

class Platform;

struct Services {
    io::Options options;
    io::IoThread* thread = nullptr;           ///< Null if offline.
    FrameLog* frames = nullptr;               ///< For the I/O thread.
    std::optional<std::uint16_t> option_port; ///< As in DriverOptions.
    std::shared_ptr<Platform> platform;       ///< The masters'. Null if offline.
};

/// A half of the Modbus driver: the servers or the masters. Its calls are as in DriverInstance.
class Role {
public:
    virtual ~Role() = default;

    virtual void prepare(const Executable& executable, io::Links links) = 0;
    virtual std::shared_ptr<io::Block> make_block(const NativeInstance& instance,
                                                  const Project& project) = 0;
    virtual Peripheral* peripheral() { return nullptr; }
    virtual void start() {}
    virtual void activated() = 0;
    virtual void stop() = 0;
    virtual void set_scan_stalled(bool stalled) = 0;
    virtual void report(Status& status) const = 0;
};

} // namespace takt::modbus
