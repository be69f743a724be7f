// The I/O thread's side of a ModbusServer or a ModbusGateway: a port or a serial line that is kept
// open as its settings say. What is answered there is left to a derived class.
#pragma once

#include "modbus/servers/address_map.hpp"
#include "modbus/servers/serving.hpp"
#include "modbus/transport/link.hpp"
#include "modbus/transport/serial_server.hpp"
#include "modbus/transport/tcp_server.hpp"

namespace takt::modbus {

struct ServerSettings {
    bool enabled = false;
    bool paused = false; ///< Requests are dropped unanswered.
    bool valid = true;   ///< The inputs were in range, as far as the scan can tell.
    bool read_only = false;
    std::uint16_t port = 0;
    std::uint8_t unit = 0;
    Framing framing = Framing::tcp; ///< On a port.
    const AddressMap* map = &maps::cp2e;
    std::uint16_t max_clients = 256;
    std::chrono::nanoseconds idle_time{};
    std::chrono::nanoseconds keep_alive = std::chrono::seconds{30};
    FixedText allow;

    bool operator==(const ServerSettings&) const = default;
};

struct ServerState {
    bool active = false;
    EndCode error = EndCode::none;
    std::uint16_t clients = 0;
    std::uint32_t requests = 0;
    std::uint32_t exceptions = 0;
};

struct ServerMailbox {
    TripleBuffer<ServerSettings> settings; ///< From the scan.
    TripleBuffer<ServerState> news;        ///< To the scan.
};

/// All that it refers to outlives the station.
struct EndpointSetup {
    std::string name;
    std::string type;
    const Services& services;
    io::ProcessImage& image;
    ServerMailbox& mail;
    std::optional<LinkSettings> line; ///< To be a slave there, in place of listening on a port.
};

class ServerEndpoint : public SerialResponder, private ClientHandler {
public:
    explicit ServerEndpoint(EndpointSetup set_up);

    /// For a station without which the run is refused. It throws std::runtime_error with the cause.
    void open_or_throw();

    void report(Status& status) const;

protected:
    const EndpointSetup& set_up() const { return set_up_; }
    const ServerSettings& settings() const { return settings_; }

    /// As Responder::answer, with `finish` for a reply that comes later.
    virtual std::optional<Pdu> serve(const Frame& request, ClientId client) = 0;
    void finish(ClientId client, const Frame& reply);

    void bad_frame() override { ++counts_.bad_frames; }

private:
    std::optional<Pdu> answer(const Frame& request, ClientId client) final;
    void trace(bool sent, Bytes bytes) final;
    bool serves(std::uint8_t unit) const final { return unit == settings_.unit; }
    void opened(const std::string& warning) final;
    void lost(const std::string& cause) final;

    Admission admit(const Client& client) final;
    void turned_away(const Client& client) final;
    void disconnected(const Client& client, CloseReason why) final;

    /// Every `server_poll_period`: takes up new settings, tries again what has failed, and sends
    /// the news.
    void poll();

    void adopt(const ServerSettings& settings);
    void open();
    void listen();
    void restrict_clients();
    void set_condition(EndCode error, const std::string& problem);
    Framing framing() const;

    EndpointSetup set_up_;
    ServerSettings settings_;
    io::AllowList allowed_;
    ServerCounts counts_;
    EndCode error_ = EndCode::none;
    std::string problem_; ///< Why it is not open though it should be, or "".
    bool logs_problems_ = true;
    bool has_warned_of_room_ = false;
    bool is_active_ = false;
    bool is_accepting_ = false;
    io::Clock::time_point next_attempt_;

    std::optional<TcpServer> port_;
    std::optional<SerialServer> line_;
    io::Timer poll_timer_;
};

/// Answers from the process image.
std::unique_ptr<ServerEndpoint> make_memory_endpoint(EndpointSetup set_up);

/// Passes requests on to `link`.
std::unique_ptr<ServerEndpoint> make_gateway_endpoint(EndpointSetup set_up,
                                                      std::shared_ptr<Link> link);

} // namespace takt::modbus
