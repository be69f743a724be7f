// A device in memory: the one that a profile describes, or without one a blank device that has
// every address and whose inputs repeat what is written to its outputs. One thread at a time.
#pragma once

#include "modbus/profiles/catalog.hpp"
#include "modbus/profiles/window.hpp"
#include "modbus/protocol/server.hpp"

namespace takt::modbus {

class SimulatedDevice : private DataModel {
public:
    explicit SimulatedDevice(DeviceKind kind);

    const DeviceKind& kind() const { return kind_; }

    /// As Server::answer. `age` is how long the simulation has run.
    Pdu answer(Pdu request, Addressing addressing, std::chrono::nanoseconds age);

    /// Holds `Model` or `Value[3]` at a number, or all of `Value`. False if there is no such value.
    bool hold(std::string_view name, double number);

private:
    enum Flag : std::uint8_t { readable = 1, writable = 2, held = 4 };

    struct Cells {
        std::vector<std::uint8_t> data;  ///< As on the wire.
        std::vector<std::uint8_t> flags; ///< By address.
    };

    Exception check(Range range, Access access) override;
    void read(Range range, MutableBytes data) override;
    Exception write(Range range, Bytes data) override;

    Cells& cells_of(Table table);
    Window window_of(const Profile::Value& value);
    void mark(Table table, unsigned address, unsigned count, unsigned flags);
    void define(const Profile::Value& value);
    void animate(const Profile::Value& value, std::chrono::nanoseconds age);
    double copy_of(const Profile::Value& source, ValueElement element);
    void pack_into_registers(const Profile::Value& value);

    DeviceKind kind_;
    std::array<Cells, 4> tables_;
    Server server_;
};

} // namespace takt::modbus
