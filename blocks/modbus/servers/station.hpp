// The I/O thread's side of a ModbusServer or a ModbusGateway: a port or a serial line that is kept
// open as its settings say. What is answered there is left to a derived class.
#pragma once

#include "modbus/servers/address_map.hpp"
#include "modbus/servers/serving.hpp"
#include "modbus/transport/serial_server.hpp"
#include "modbus/transport/tcp_server.hpp"

namespace takt::field {

struct StationSettings {
    bool enabled = false;
    bool paused = false; ///< Requests are dropped unanswered.
    bool valid = true;   ///< The inputs were in range, as far as the scan can tell.
    bool read_only = false;
    std::uint16_t port = 0;
    std::uint8_t unit = 0;
    modbus::Framing framing = modbus::Framing::tcp; ///< On a port.
    const io::AddressMap* map = &io::maps::cp2e;
    std::uint16_t max_clients = 256;
    std::chrono::nanoseconds idle_time{};
    std::chrono::nanoseconds keep_alive = std::chrono::seconds{30};
    FixedText allow;

    bool operator==(const StationSettings&) const = default;
};

struct StationNews {
    bool active = false;
    EndCode error = EndCode::none;
    std::uint16_t clients = 0;
    std::uint32_t requests = 0;
    std::uint32_t exceptions = 0;
};

struct StationMail {
    TripleBuffer<StationSettings> settings; ///< From the scan.
    TripleBuffer<StationNews> news;         ///< To the scan.
};

/// All that it refers to outlives the station.
struct StationSetUp {
    std::string name;
    std::string type;
    const Services& services;
    io::ProcessImage& image;
    StationMail& mail;
    std::optional<LinkSettings> line; ///< To be a slave there, in place of listening on a port.
};

class Station : public io::SerialResponder, private io::Host {
public:
    explicit Station(StationSetUp set_up);

    /// For a station without which the run is refused. It throws std::runtime_error with the cause.
    void open_or_throw();

    void report(Status& status) const;

protected:
    const StationSetUp& set_up() const { return set_up_; }
    const StationSettings& settings() const { return settings_; }

    /// As Responder::answer, with `finish` for a reply that comes later.
    virtual std::optional<modbus::Pdu> serve(const modbus::Frame& request, io::ClientId client) = 0;
    void finish(io::ClientId client, const modbus::Frame& reply);

    void bad_frame() override { ++counts_.bad_frames; }

private:
    std::optional<modbus::Pdu> answer(const modbus::Frame& request, io::ClientId client) final;
    void trace(bool sent, modbus::Bytes bytes) final;
    bool serves(std::uint8_t unit) const final { return unit == settings_.unit; }
    void opened(const std::string& warning) final;
    void lost(const std::string& cause) final;

    Admission admit(const io::Client& client) final;
    void turned_away(const io::Client& client) final;
    void parted(const io::Client& client, io::Parting why) final;

    /// Every `server_poll_period`: takes up new settings, tries again what has failed, and sends
    /// the news.
    void poll();

    void adopt(const StationSettings& settings);
    void open();
    void listen();
    void restrict_clients();
    void set_condition(EndCode error, const std::string& problem);
    modbus::Framing framing() const;

    StationSetUp set_up_;
    StationSettings settings_;
    io::AllowList allowed_;
    ServerCounts counts_;
    EndCode error_ = EndCode::none;
    std::string problem_; ///< Why it is not open though it should be, or "".
    bool logs_problems_ = true;
    bool has_warned_of_room_ = false;
    bool is_active_ = false;
    bool is_accepting_ = false;
    io::Clock::time_point next_attempt_;

    std::optional<io::TcpServer> port_;
    std::optional<io::SerialServer> line_;
    io::Timer poll_timer_;
};

/// Answers from the process image.
std::unique_ptr<Station> make_image_station(StationSetUp set_up);

/// Passes requests on to `link`.
std::unique_ptr<Station> make_gateway_station(StationSetUp set_up, std::shared_ptr<io::Link> link);

} // namespace takt::field
