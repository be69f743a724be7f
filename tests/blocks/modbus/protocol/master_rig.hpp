// A master on a line that exists only in virtual time, with devices that a test scripts.
#pragma once

#include "modbus/protocol/master/master.hpp"
#include "modbus/protocol/master/poller.hpp"
#include "wire/hex.hpp"

#include <functional>
#include <memory>

namespace takt::test {

using namespace std::chrono_literals;

/// Bytes that arrive this long after a request was handed to the line.
struct Arrival {
    modbus::Duration after;
    std::string hex;
};

inline modbus::Pdu pdu_from(std::string_view hex) {
    return modbus::Pdu{from_hex(hex)};
}

inline modbus::LineRules serial_rules(unsigned baud = 9600, unsigned retries = 0) {
    const auto character = modbus::Duration{11s} / baud;
    return {.character = character, .gap = character * 7 / 2, .timeout = 200ms, .retries = retries};
}

/// A poller that keeps what it reports.
class Poll final : public modbus::Poller {
public:
    explicit Poll(modbus::PollCommand first)
        : Poller{first.steps.size()}, order{std::move(first)} {}

    modbus::PollCommand order;
    modbus::PollResult last;

private:
    std::string_view name() const override { return "Poll"; }
    void publish(const modbus::PollResult& result) override { last = result; }
    void note_write(const modbus::PollStep& /*step*/, modbus::WriteEvent /*event*/) override {}
};

class VirtualLine final : private modbus::Wire {
public:
    struct Sent {
        modbus::Duration at;
        std::string hex;
        modbus::Frame frame;
    };

    explicit VirtualLine(const modbus::LineRules& line_rules)
        : rules{line_rules}, master{rules, *this} {
        master.set_connection(modbus::Master::Connection::open, now_);
    }

    Poll& add(modbus::PollCommand order) {
        auto& poll = *polls_.emplace_back(std::make_unique<Poll>(std::move(order)));
        master.add(poll);
        follow(poll);
        return poll;
    }

    Poll& every(modbus::Duration interval, std::uint8_t unit, std::string_view request) {
        return add({.unit = unit,
                    .cyclic = true,
                    .interval = interval,
                    .steps = {{.request = pdu_from(request)}}});
    }

    /// Runs until this one request has ended.
    modbus::PollResult ask(std::uint8_t unit, std::string_view request) {
        auto& poll = add({.triggers = 1, .unit = unit, .steps = {{.request = pdu_from(request)}}});
        while (poll.last.triggers == 0) {
            run_for(1ms);
        }
        return poll.last;
    }

    void follow(Poll& poll) { poll.follow(poll.order, now_); }

    void run_for(modbus::Duration duration) {
        for (const auto end = now_ + duration; now_ < end;) {
            const auto wake = master.advance(now_);
            const auto arrival = arrivals_.empty() ? modbus::never : arrivals_.begin()->first;
            now_ = std::max(now_, std::min({wake, arrival, end}));

            if (arrival <= now_) {
                master.receive(from_hex(arrivals_.extract(arrivals_.begin()).mapped()), now_);
            }
        }
        master.advance(now_);
    }

    /// Time passes while the master gets no processor.
    void stall(modbus::Duration duration) { now_ += duration; }

    /// A whole frame that answers the latest request.
    std::string reply(std::string_view pdu) const {
        return framed(rules.framing, sent.back().frame.unit, pdu, sent.back().frame.transaction);
    }

    void always_answer(const std::vector<Arrival>& arrivals) {
        device = [arrivals](const modbus::Frame&) { return arrivals; };
    }

    /// The PDUs that were sent since the last call.
    std::vector<std::string> take_requests() {
        std::vector<std::string> requests;
        for (; taken_ < sent.size(); ++taken_) {
            requests.push_back(to_hex(sent[taken_].frame.pdu.bytes()));
        }
        return requests;
    }

    modbus::Time now() const { return now_; }
    modbus::Duration elapsed() const { return now_ - start; }

    modbus::LineRules rules;
    modbus::Master master;
    std::function<std::vector<Arrival>(const modbus::Frame& request)> device;
    std::vector<Sent> sent;
    std::vector<modbus::Health> health_changes;
    std::vector<std::string> backed_off; ///< The PDUs, each time that one is.
    std::vector<bool> echoes;            ///< Whether each that was heard is certain.

private:
    static constexpr modbus::Time start{1h};

    void send(modbus::Bytes bytes) override {
        const auto decoded = rules.framing == modbus::Framing::rtu
                                 ? modbus::decode_whole_rtu(bytes)
                                 : decode(rules.framing, modbus::Direction::request, bytes);
        sent.push_back({elapsed(), to_hex(bytes), decoded.frame});

        for (auto& [after, hex] : device ? device(decoded.frame) : std::vector<Arrival>{}) {
            arrivals_.emplace(now_ + after, std::move(hex));
        }
    }

    void heard(modbus::Bytes /*bytes*/) override {}

    void health_changed(std::uint8_t /*number*/, const modbus::Unit& unit) override {
        health_changes.push_back(unit.health());
    }

    void health_changed(const modbus::Job& /*job*/, const modbus::Job::Request& request) override {
        if (request.health.misses() > 0) {
            backed_off.push_back(to_hex(request.pdu.bytes()));
        }
    }

    void heard_echo(bool is_certain) override { echoes.push_back(is_certain); }

    modbus::Time now_ = start;
    std::multimap<modbus::Time, std::string> arrivals_;
    std::vector<std::unique_ptr<Poll>> polls_;
    std::size_t taken_ = 0;
};

} // namespace takt::test
