// Simulated devices on one serial line or TCP port. Without a real wire it paces its replies at
// the baud rate. It can also inject faults. I/O thread only.
#pragma once

#include "modbus/simulation/misbehaviour.hpp"
#include "modbus/simulation/pseudo_terminal.hpp"
#include "modbus/simulation/simulated_device.hpp"
#include "modbus/transport/link.hpp"
#include "modbus/transport/serial_server.hpp"
#include "modbus/transport/tcp_server.hpp"

#include <map>
#include <random>

namespace takt::modbus {

class Simulator : private SerialResponder, private ClientHandler {
public:
    struct Settings {
        LinkSettings link; ///< With `echo`, every request is sent back first.
        Misbehaviour misbehaviour;
        std::size_t burst = 1;      ///< The characters that are paced as one, to save wake-ups.
        FrameLog* frames = nullptr; ///< Where its frames are recorded, if anywhere.
    };

    Simulator(io::IoThread& thread, Settings settings);

    /// A unit that was of the same kind before keeps its state. `others` answers for the rest.
    void set_units(const std::map<std::uint8_t, DeviceKind>& units,
                   std::optional<DeviceKind> others = {});

    /// Null if that unit is not simulated.
    SimulatedDevice* device(std::uint8_t unit);

    /// Serves the link's own port or address. These throw std::runtime_error if they cannot.
    void serve();

    /// Serves a new pseudo-terminal or loopback port instead, and says how to reach it.
    Medium serve_stand_in();

private:
    struct Piece {
        ClientId client = 0;
        std::vector<std::uint8_t> bytes;
        bool is_last = false;
    };

    bool serves(std::uint8_t unit) const override;
    std::optional<Pdu> answer(const Frame& request, ClientId client) override;
    void trace(bool sent, Bytes bytes) override;
    void lost(const std::string& cause) override;
    Admission admit(const Client& /*client*/) override { return {this}; }

    void serve_serial(io::SerialPort::Opener opener);
    void serve_tcp(const std::string& address, std::uint16_t port);
    bool happens(double share);
    std::vector<std::uint8_t> inject_faults(Bytes frame);
    void schedule(ClientId client, Bytes bytes, Time start);
    void send_due();

    io::IoThread& thread_;
    Settings settings_;
    LineRules rules_;
    std::minstd_rand random_;
    Time started_ = io::Clock::now();

    std::map<std::uint8_t, SimulatedDevice> devices_;
    std::optional<DeviceKind> others_;

    std::multimap<Time, Piece> outgoing_;
    io::Timer timer_;
    std::optional<PseudoTerminal> terminal_;
    std::optional<SerialServer> serial_;
    std::optional<TcpServer> tcp_;
};

} // namespace takt::modbus
