// All of a Link that belongs to the I/O thread: its master, its port, and the rules by which the
// port is opened again. Only Link uses it.
#pragma once

#include "modbus/transport/link.hpp"

namespace takt::modbus {

class LinkSession final : private Wire {
public:
    explicit LinkSession(Link& link);

    /// Opens the port, unless it is open already or the link is held.
    void open();

    /// Never advances at once, so a completion that submits again does not re-enter the master.
    void wake() { advance_at(Time{}); }

    Master master;
    RequestQueue submitted;
    Link::Condition condition;
    std::size_t jobs = 0;

private:
    /// How far the present TCP connection has come.
    enum class Socket : std::uint8_t {
        none, ///< The link is serial, or has not been opened.
        idle, ///< The device closed it unused, so the next is opened only for a request.
        connecting,
        unused,
        asked,
        answered,
    };

    Time now() const { return link_.platform_.now(); }

    void advance();
    void advance_at(Time time);
    void connect_after(Duration delay);

    void opened(const std::string& warning);
    void received(Bytes bytes);
    void lost(const std::string& cause);
    void connection_lost(const std::string& cause);
    void go_up();
    void go_down(const std::string& cause);
    void end_load_window();

    void send(Bytes frame) override;
    void heard(Bytes bytes) override;
    void heard_echo(bool is_certain) override;
    void health_changed(std::uint8_t number, const Unit& unit) override;
    void health_changed(const Job& job, const Job::Request& request) override;

    Link& link_;
    std::unique_ptr<Platform::Port> port_;

    std::unique_ptr<Platform::Timer> timer_ = link_.platform_.make_timer();
    Time wake_at_ = never;

    std::unique_ptr<Platform::Timer> reopen_timer_ = link_.platform_.make_timer();
    bool awaits_reopening_ = false;
    Socket socket_ = Socket::none;
    Time opened_at_;
    Time tolerates_refusal_until_;
    bool has_reported_echo_ = false;
    bool has_suspected_echo_ = false;

    std::unique_ptr<Platform::Timer> load_timer_ = link_.platform_.make_timer();
    Duration busy_before_window_{};
    bool was_unused_ = false;
};

} // namespace takt::modbus
