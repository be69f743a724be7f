#include "modbus/transport/link.hpp"

#include "base/log.hpp"
#include "io/tcp_client.hpp"
#include "modbus/transport/frame_log.hpp"
#include "modbus/transport/request_queue.hpp"

#include <atomic>
#include <fmt/core.h>
#include <utility>

namespace takt::modbus {
namespace {

constexpr std::chrono::milliseconds reconnect_period{500};
constexpr std::chrono::seconds least_connect_timeout{1};
constexpr std::chrono::seconds load_window{3};
constexpr std::chrono::microseconds time_to_wake{500};

std::uint64_t next_link_id() {
    static std::atomic<std::uint64_t> last{0};
    return ++last;
}

std::string_view why_unit_is_down(ErrorCode error) {
    switch (error) {
    case ErrorCode::timeout:
        return "it does not answer; check its power, wiring, address and line settings";
    case ErrorCode::bad_frame:
        return "its replies are garbled; check the line settings, and that no other unit shares "
               "its address";
    default:
        return "the gateway cannot reach it";
    }
}

} // namespace

/// All of a link that belongs to the I/O thread.
class Link::Session : private Wire {
public:
    using Connection = Master::Connection;

    explicit Session(Link& link)
        : master{link.rules_, *this},
          link_{link},
          timer_{link.thread_},
          reopen_timer_{link.thread_},
          load_timer_{link.thread_} {
        master.add(submitted);
        load_timer_.every(load_window, [this] { end_window(); });
    }

    void open() {
        if (port_ || client_ || awaits_reopening_ || link_.held_) {
            return;
        }

        io::SerialPort::Events events{.opened = [this](const auto& warning) { opened(warning); },
                                      .received = [this](auto bytes) { received(bytes); },
                                      .lost = [this](const auto& cause) { lost(cause); }};
        try {
            const auto medium = link_.stand_in_ ? link_.stand_in_() : link_.settings_.medium;
            if (const auto* serial = std::get_if<SerialSettings>(&medium)) {
                port_.emplace(link_.thread_, *serial, std::move(events));
            } else {
                const auto timeout =
                    std::max<io::Clock::duration>(link_.rules_.timeout, least_connect_timeout);
                client_.emplace(link_.thread_, std::get<TcpSettings>(medium), timeout,
                                std::move(events));
            }
        } catch (const std::runtime_error& error) {
            go_down(error.what());
            reopen_after(reconnect_period);
        }
    }

    /// Never advances at once, so a completion that submits again does not re-enter the master.
    void wake() { advance_at(Time{}); }

    Master master;
    RequestQueue submitted;
    Condition condition;
    std::size_t jobs = 0;

private:
    void advance() {
        wake_at_ = never;
        const auto next = master.advance(io::Clock::now());

        if (client_ && master.doubts_connection()) {
            master.set_connection(Connection::opening);
            reopen_after({});
        }
        advance_at(next);
    }

    void advance_at(Time time) {
        if (time < wake_at_) {
            wake_at_ = time;
            timer_.at(time, [this] { advance(); });
        }
    }

    void opened(const std::string& warning) {
        if (!warning.empty()) {
            log::warning(fmt::format("link {}: {}", link_.settings_.name, warning));
        }

        // A server that accepts and hangs up is no better than before, until it has answered.
        if (port_ || condition.health != Health::down) {
            go_up();
        }
        ++condition.openings;
        opened_at_ = io::Clock::now();
        master.set_connection(Connection::open);
        advance();
    }

    void received(Bytes bytes) {
        has_answered_ = true;
        go_up();

        const auto now = io::Clock::now();
        master.receive(bytes, now);
        advance();

        // A driver hands a reply over byte by byte, and to wake for each is most of a poll's cost.
        const auto alarm = master.soonest_end(now) - time_to_wake;
        if (port_ && alarm > now + time_to_wake) {
            port_->doze_until(alarm);
        }
    }

    void lost(const std::string& cause) {
        // Devices hang up on idle clients, and some after every reply. That is no fault.
        const bool has_worked = has_answered_ || io::Clock::now() - opened_at_ > reconnect_period;
        if (client_ && opened_at_ != Time{} && has_worked) {
            master.set_connection(Connection::opening);
            reopen_after({});
        } else {
            go_down(cause);
            if (client_) {
                reopen_after(reconnect_period);
            }
        }
        wake();
    }

    void reopen_after(io::Clock::duration delay) {
        client_.reset();
        has_answered_ = false;
        opened_at_ = {};
        awaits_reopening_ = true;

        reopen_timer_.after(delay, [this] {
            awaits_reopening_ = false;
            open();
        });
    }

    void go_up() {
        if (condition.health != Health::up) {
            log::info(fmt::format("link {} is up: {}{}", link_.settings_.name,
                                  describe_link(link_.settings_),
                                  link_.stand_in_ ? ", simulated" : ""));
            condition.health = Health::up;
            condition.error.clear();
        }
    }

    void go_down(const std::string& cause) {
        if (condition.health != Health::down) {
            log::warning(fmt::format("link {} is down: {}: {}; trying again until it works",
                                     link_.settings_.name, describe_link(link_.settings_), cause));
        }
        condition.health = Health::down;
        condition.error = cause;
        master.set_connection(Connection::down);
    }

    void end_window() {
        const std::chrono::duration<double> busy = master.busy_time() - busy_before_window_;
        condition.load = std::min(1.0, busy / load_window);
        busy_before_window_ = master.busy_time();

        // After a reload has taken its last block away, a serial slave may want the port.
        const bool unused = jobs == 0 && submitted.empty() && link_.reservation_.use_count() == 1;
        if (unused && was_unused_) {
            port_.reset();
            client_.reset();
            reopen_timer_.cancel();
            awaits_reopening_ = false;
            condition.health = Health::unknown;
            master.set_connection(Connection::opening);
        }
        was_unused_ = unused;
    }

    void send(Bytes frame) override {
        if (port_) {
            port_->write(frame);
        } else if (client_) {
            client_->write(frame);
        }
        record(true, Direction::request, frame);
    }

    void heard(Bytes bytes) override { record(false, Direction::reply, bytes); }

    void record(bool sent, Direction direction, Bytes bytes) {
        link_.frames_.record(link_.settings_.name, sent, link_.rules_.framing, direction, bytes);
    }

    void health_changed(std::uint8_t number, const Unit& unit) override {
        const auto& name = link_.settings_.name;
        if (unit.health() == Health::up) {
            log::info(fmt::format("link {}: unit {} is up", name, number));
        } else {
            log::warning(fmt::format("link {}: unit {} is down: {}", name, number,
                                     why_unit_is_down(unit.last_error())));
        }
    }

    Link& link_;
    std::optional<io::SerialPort> port_;
    std::optional<io::TcpClient> client_;

    io::Timer timer_;
    Time wake_at_ = never;

    io::Timer reopen_timer_;
    Time opened_at_;
    bool awaits_reopening_ = false;
    bool has_answered_ = false;

    io::Timer load_timer_;
    Duration busy_before_window_{};
    bool was_unused_ = false;
};

Link::Link(io::IoThread& thread, FrameLog& frames, LinkSettings settings)
    : thread_{thread},
      frames_{frames},
      settings_{std::move(settings)},
      id_{next_link_id()},
      rules_{line_rules(settings_)} {}

Link::~Link() = default;

bool Link::can_reuse_for(const LinkDeclaration& link) const {
    const auto* settings = settings_of(link);
    return settings != nullptr && is_same_line(settings_, *settings);
}

Link::Session* Link::session() {
    if (!session_ && !closed_) {
        session_ = std::make_unique<Session>(*this);
    }
    return session_.get();
}

void Link::submit(std::uint8_t unit, const Pdu& request, Completion done) {
    if (auto* running = session()) {
        running->submitted.push(unit, request, std::move(done));
        running->open();
        running->wake();
    }
}

void Link::add(Job& job) {
    if (auto* running = session()) {
        ++running->jobs;
        running->master.add(job);
        running->open();
        running->wake();
    }
}

void Link::remove(Job& job) {
    if (session_) {
        --session_->jobs;
        session_->master.remove(job);
    }
}

void Link::wake() {
    if (session_) {
        session_->wake();
    }
}

void Link::retime(const LinkSettings& settings) {
    rules_ = line_rules(settings);
    if (session_) {
        session_->master.set_rules(rules_);
    }
}

void Link::redirect(std::function<Medium()> stand_in) {
    stand_in_ = std::move(stand_in);
}

void Link::hold(bool held) {
    if (std::exchange(held_, held) && session_) {
        session_->open();
    }
}

void Link::close() {
    closed_ = true;
    session_.reset();
    stand_in_ = nullptr;
}

Link::Condition Link::condition() const {
    return session_ ? session_->condition : Condition{};
}

const Master* Link::master() const {
    return session_ ? &session_->master : nullptr;
}

} // namespace takt::modbus
