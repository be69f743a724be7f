#include "modbus/transport/link_session.hpp"

#include "base/log.hpp"
#include "modbus/protocol/master/requests.hpp"
#include "modbus/transport/frame_log.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace takt::modbus {
namespace {

using Connection = Master::Connection;

constexpr std::chrono::milliseconds reconnect_period{500};
constexpr std::chrono::milliseconds quick_reconnect_period{20};
constexpr std::chrono::seconds least_connect_timeout{1};
constexpr std::chrono::seconds load_window{3};
constexpr std::chrono::microseconds time_to_wake{500};

std::string_view why_unit_is_down(ErrorCode error) {
    switch (error) {
    case ErrorCode::timeout:
        return "it does not answer; check its power, wiring, address and line settings";
    case ErrorCode::bad_frame:
        return "its replies are garbled; check the line settings, and that no other unit shares "
               "its address";
    case ErrorCode::link_down:
        return "each request makes it close the connection";
    default:
        return "the gateway cannot reach it";
    }
}

} // namespace

LinkSession::LinkSession(Link& link) : master{link.rules_, *this}, link_{link} {
    master.add(submitted);
    load_timer_->at(next_beat(now(), load_window), [this] { end_load_window(); });
}

void LinkSession::open() {
    if (port_ || awaits_reopening_ || link_.held_) {
        return;
    }

    try {
        const auto medium = link_.stand_in_ ? link_.stand_in_() : link_.settings_.medium;
        port_ =
            link_.platform_.make_port(medium, {.opened = [this](const auto& text) { opened(text); },
                                               .received = [this](auto bytes) { received(bytes); },
                                               .lost = [this](const auto& cause) { lost(cause); }});
        if (std::holds_alternative<TcpSettings>(medium)) {
            connect_after({});
        }
    } catch (const std::runtime_error& error) {
        go_down(error.what());
        awaits_reopening_ = true;
        reopen_timer_->at(now() + reconnect_period, [this] {
            awaits_reopening_ = false;
            open();
        });
    }
}

void LinkSession::advance() {
    wake_at_ = never;
    auto next = master.advance(now());

    const bool is_needed = socket_ == Socket::idle && master.has_requests();
    if (is_needed || (socket_ >= Socket::unused && master.doubts_connection())) {
        master.set_connection(Connection::opening, now());
        tolerates_refusal_until_ = now() + reconnect_period;
        connect_after({});
        next = {};
    }
    advance_at(next);
}

void LinkSession::advance_at(Time time) {
    if (time < wake_at_) {
        wake_at_ = time;
        timer_->at(time, [this] { advance(); });
    }
}

void LinkSession::connect_after(Duration delay) {
    const auto connect = [this] {
        port_->connect(std::max<Duration>(link_.rules_.timeout, least_connect_timeout));
    };

    socket_ = Socket::connecting;
    delay == Duration{} ? connect() : reopen_timer_->at(now() + delay, connect);
}

void LinkSession::opened(const std::string& warning) {
    if (!warning.empty()) {
        log::warning(fmt::format("link {}: {}", link_.settings_.name, warning));
    }

    // A server that accepts and then closes is no better than before, until it has answered.
    if (socket_ == Socket::none || condition.health != Health::down) {
        go_up();
    }
    socket_ = socket_ == Socket::none ? Socket::none : Socket::unused;
    ++condition.openings;
    opened_at_ = now();
    master.set_connection(Connection::open, opened_at_);
    advance();
}

void LinkSession::received(Bytes bytes) {
    socket_ = socket_ == Socket::none ? Socket::none : Socket::answered;
    go_up();

    const auto time = now();
    master.receive(bytes, time);
    advance();

    // A driver hands a reply over byte by byte, and to wake for each is most of a poll's cost.
    const auto alarm = master.soonest_end(time) - time_to_wake;
    if (alarm > time + time_to_wake) {
        port_->doze_until(alarm);
    }
}

void LinkSession::lost(const std::string& cause) {
    socket_ == Socket::none ? go_down(cause) : connection_lost(cause);
    wake();
}

// Devices close a connection when it is idle, after each reply, or in answer to a request that they
// dislike, and some refuse the next for a moment. None of that is a fault of the link.
void LinkSession::connection_lost(const std::string& cause) {
    const bool was_open = socket_ != Socket::connecting;
    const bool is_down = condition.health == Health::down;
    const bool has_worked =
        socket_ == Socket::answered || (was_open && now() - opened_at_ > reconnect_period);
    const bool may_answer = std::ranges::any_of(
        master.units(), [](const auto& entry) { return !entry.second.is_down(); });

    if (has_worked) {
        master.set_connection(Connection::opening, now());
        tolerates_refusal_until_ = now() + reconnect_period;
        connect_after({});
    } else if (!is_down && socket_ == Socket::unused && may_answer) {
        master.set_connection(Connection::opening, now());
        socket_ = Socket::idle;
    } else if (!is_down && (was_open ? may_answer : now() < tolerates_refusal_until_)) {
        master.set_connection(Connection::opening, now());
        connect_after(quick_reconnect_period);
    } else {
        go_down(cause);
        connect_after(reconnect_period);
    }
}

void LinkSession::go_up() {
    if (condition.health != Health::up) {
        log::info(fmt::format("link {} is up: {}{}", link_.settings_.name,
                              describe_link(link_.settings_),
                              link_.stand_in_ ? ", simulated" : ""));
        condition.health = Health::up;
        condition.error.clear();
    }
}

void LinkSession::go_down(const std::string& cause) {
    if (condition.health != Health::down) {
        log::warning(fmt::format("link {} is down: {}: {}; trying again until it works",
                                 link_.settings_.name, describe_link(link_.settings_), cause));
    }
    condition.health = Health::down;
    condition.error = cause;
    master.set_connection(Connection::down, now());
}

void LinkSession::end_load_window() {
    load_timer_->at(next_beat(now(), load_window), [this] { end_load_window(); });

    const std::chrono::duration<double> busy = master.busy_time() - busy_before_window_;
    condition.load = std::min(1.0, busy / load_window);
    busy_before_window_ = master.busy_time();

    // After a reload has taken its last block away, a serial slave may want the port.
    const bool unused = jobs == 0 && submitted.empty() && link_.reservation_.use_count() == 1;
    if (unused && was_unused_) {
        port_.reset();
        reopen_timer_->cancel();
        awaits_reopening_ = false;
        socket_ = Socket::none;
        condition.health = Health::unknown;
        master.set_connection(Connection::opening, now());
    }
    was_unused_ = unused;
}

void LinkSession::send(Bytes frame) {
    socket_ = socket_ == Socket::unused ? Socket::asked : socket_;
    port_->write(frame);
    link_.frames_.record(link_.settings_.name, true, link_.rules_.framing, Direction::request,
                         frame);
}

void LinkSession::heard(Bytes bytes) {
    link_.frames_.record(link_.settings_.name, false, link_.rules_.framing, Direction::reply,
                         bytes);
}

void LinkSession::heard_echo(bool is_certain) {
    const auto& name = link_.settings_.name;
    if (is_certain && !std::exchange(has_reported_echo_, true)) {
        log::warning(fmt::format("link {}: the line echoes each request, and takt now drops the "
                                 "echo; add echo=\"true\" to its <serial>",
                                 name));
    } else if (!is_certain && !std::exchange(has_suspected_echo_, true)) {
        log::warning(fmt::format("link {}: a write came back twice; if the adapter echoes, add "
                                 "echo=\"true\" to its <serial>, or writes to an absent unit will "
                                 "seem to succeed",
                                 name));
    }
}

void LinkSession::health_changed(std::uint8_t number, const Unit& unit) {
    const auto& name = link_.settings_.name;
    if (unit.health() == Health::up) {
        log::info(fmt::format("link {}: unit {} is up", name, number));
    } else {
        log::warning(fmt::format("link {}: unit {} is down: {}", name, number,
                                 why_unit_is_down(unit.last_error())));
    }
}

void LinkSession::health_changed(const Job& job, const Job::Request& request) {
    const auto subject = fmt::format("{}: {} of unit {} on link {}", job.name(),
                                     identify(request.pdu), request.unit, link_.settings_.name);
    if (request.health.misses() == 0) {
        log::info(subject + " is answered again");
    } else {
        const bool is_garbled = request.health.last_error() == ErrorCode::bad_frame;
        log::warning(fmt::format("{} gets {} reply, and is now asked less often; check the "
                                 "address and the value against the device's manual",
                                 subject, is_garbled ? "a garbled" : "no"));
    }
}

} // namespace takt::modbus
