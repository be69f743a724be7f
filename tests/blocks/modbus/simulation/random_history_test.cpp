// Random histories of faulty devices and links, with STOP, FAULT, a hung scan and reloads at any
// moment. The test checks the master's rules, and knows nothing of how it keeps them.
//
// TAKT_HISTORIES=N runs that many, and TAKT_HISTORY=SEED one alone, with its log and its frames.
#include "base/log.hpp"
#include "virtual_plc.hpp"
#include "wire/hex.hpp"

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <cstdlib>
#include <cstring>
#include <random>

namespace takt::test {
namespace {

using modbus::Duration;
using modbus::Time;

/// What a block reads, and where the program has it.
struct Reading {
    const char* block;
    const char* data;
    std::uint8_t unit;
    std::uint16_t address;
    Duration interval;
};

constexpr Reading readings[] = {
    {"Good", "D10", 1, 100, 120ms},      {"Slow", "D12", 1, 200, 2s},
    {"Other", "D14", 1, 210, 200ms},     {"Far", "D16", 3, 400, 120ms},
    {"Dev", "Dev.Power", 2, 300, 500ms}, {"Dev", "Dev.Battery", 2, 900, 500ms},
};

/// The outputs, all of which the program drives from D0.
constexpr std::pair<std::uint8_t, std::uint16_t> outputs[] = {
    {1, 50}, {1, 60}, {2, 10}, {2, 20}, {3, 50}};

/// The addresses that can have faults. The requests of Good and Far are always healthy.
constexpr std::pair<std::uint8_t, std::uint16_t> weak_spots[] = {
    {1, 200}, {1, 210}, {1, 50}, {1, 60}, {2, 10}, {2, 20}, {2, 30}, {2, 900}};

/// The second version renames a block and moves the variables, and the third drops an output.
constexpr int versions = 3;
constexpr int version_without_lamp = 2;

std::shared_ptr<const Executable> build_version(const VirtualLink& link, int version) {
    std::string task;
    for (const auto& reading : std::span{readings}.first(4)) {
        task += fmt::format("<block name='{}' type='ModbusRead' Link='L' Unit='{}' Address='{}' "
                            "Count='2' Data='{}' Interval='T#{}ms'/>",
                            reading.block, reading.unit, reading.address, reading.data,
                            reading.interval / 1ms);
    }

    const auto writer = [](const char* name, int unit, int function, int address) {
        return fmt::format("<block name='{}' type='ModbusWrite' Link='L' Unit='{}' Function='{}' "
                           "Address='{}' Count='1' Data='D0' Interval='T#400ms'/>",
                           name, unit, function, address);
    };
    task += writer(version == 1 ? "Renamed" : "Valve", 1, 16, 50) + writer("Pump", 3, 6, 50);
    task += version == version_without_lamp ? "" : writer("Lamp", 1, 6, 60);
    task += "<block name='Dev' type='Drive' Link='L' Unit='2' Speed='D0' Run='D0' Limit='D1' "
            "Interval='T#500ms'/>";
    return build_virtual(link, task,
                         version == 1 ? "<var name='Pad' type='ARRAY[0..99] OF LINT'/>" : "");
}

struct Setting {
    VirtualLink link;
    std::array<std::shared_ptr<const Executable>, versions> programs;
};

const std::vector<Setting>& all_settings() {
    static const auto settings = [] {
        std::vector<Setting> all;
        using enum modbus::Framing;
        for (const auto& [is_socket, framing, retries] : {std::tuple{false, rtu, 2},
                                                          {false, rtu, 0},
                                                          {false, ascii, 1},
                                                          {true, tcp, 2},
                                                          {true, tcp, 0},
                                                          {true, rtu, 2}}) {
            auto& setting = all.emplace_back(Setting{
                {is_socket, framing, fmt::format("timeout='200ms' retries='{}'", retries)}});
            for (int version = 0; auto& program : setting.programs) {
                program = build_version(setting.link, version++);
            }
        }
        return all;
    }();
    return settings;
}

class History {
public:
    History(unsigned seed, bool is_traced)
        : random_{seed},
          setting_{all_settings()[seed % all_settings().size()]},
          has_only_weak_spots_{pick(3) == 0},
          plc_{setting_.link, setting_.programs[0]} {
        find_symbols();
        plc_.rig.set("D0=1 D1=25");
        plc_.field->on_send = [this, is_traced](const modbus::Frame& frame) {
            if (is_traced) {
                fmt::print(stderr, "{} ms: unit {}: {}\n", elapsed() / 1ms, frame.unit,
                           to_hex(frame.pdu.bytes()));
            }
            check_request(frame);
        };
    }

    ~History() {
        plc_.field->on_send = [](const modbus::Frame&) {};
    }

    /// The first rule that was broken, or "".
    std::string run() {
        for (auto events = 2 + pick(10); events > 0; --events) {
            pick(2) == 0 ? add_fault() : operate();
            pass(between(0ms, pick(3) == 0 ? 5s : 300ms));
        }

        // The faults end by themselves, except that one address may stay silent for good.
        const auto [unit, address] = weak_spots[pick(std::size(weak_spots))];
        if (pick(2) == 0 && address != VirtualDevice::setting_address) {
            silent_for_good_ = {unit, address};
            tell(fmt::format("unit {} is silent at {} for good", unit, address));
            plc_.add_fault(unit, {DeviceFault::Kind::silence, address});
        }

        if (pick(2) == 0) {
            check_recovery();
        }
        check_safe_end();
        return violation_;
    }

    const std::string& story() const { return story_; }

private:
    std::size_t pick(std::size_t count) { return random_() % count; }

    Duration between(Duration low, Duration high) {
        return low + 1ms * static_cast<int>(pick(static_cast<std::size_t>((high - low) / 1ms) + 1));
    }

    Duration elapsed() const { return plc_.now() - start_; }
    void tell(const std::string& event) {
        story_ += fmt::format("{} ms: {}\n", elapsed() / 1ms, event);
    }

    void require(bool holds, std::string_view rule, std::string_view subject = {}) {
        if (!holds && violation_.empty()) {
            violation_ = fmt::format("{} ms: {} {}", elapsed() / 1ms, rule, subject);
        }
    }

    void add_fault() {
        auto lasting = between(100ms, 15s);
        const auto choice = pick(has_only_weak_spots_ ? 7 : 16);
        if (choice < 11) {
            DeviceFault fault{static_cast<DeviceFault::Kind>(choice)};
            const auto [unit, address] = weak_spots[pick(std::size(weak_spots))];
            fault.address = address;
            fault.code = std::array<std::uint8_t, 4>{2, 3, 4, 6}.at(pick(4));

            // No master can tell a reply that takes more than twice its timeout from the next.
            fault.delay = fault.kind == DeviceFault::Kind::doubled_replies ? between(1ms, 30ms)
                                                                           : between(10ms, 380ms);

            // A device that sends its replies in order would keep its healthy requests waiting too.
            fault.delay /= has_only_weak_spots_ ? 2 : 1;

            // No master can notice a restart that falls between two requests.
            lasting += fault.kind == DeviceFault::Kind::restart ? 8s : 0s;

            plc_.add_fault(unit, fault, lasting);
            tell(fmt::format("fault {} of unit {} at {}, code {}, delay {} ms, for {} ms", choice,
                             unit, address, fault.code, fault.delay / 1ms, lasting / 1ms));
        } else {
            const auto delay = pick(2) == 0 ? 0ms : between(20ms, 300ms);
            LinkFault fault{.kind = static_cast<LinkFault::Kind>(choice - 11), .delay = delay};
            fault.delay += fault.kind == LinkFault::Kind::closes_when_idle ? 100ms : 0ms;
            fault.delay *= fault.kind == LinkFault::Kind::hangs ? 10 : 1;
            plc_.add_fault(fault, lasting);
            tell(fmt::format("link fault {}, delay {} ms, for {} ms", choice - 11,
                             fault.delay / 1ms, lasting / 1ms));
        }
        faults_end_ = std::max(faults_end_, plc_.now() + lasting);
        ++upsets_;
    }

    void operate() {
        ++upsets_;
        const auto choice = pick(8);
        if (choice < 2) {
            tell("new values");
            plc_.rig.set(choice == 0 ? "D0" : "D1", std::to_string(pick(3) * 7));
        } else if (choice == 2) {
            version_ = static_cast<int>(pick(versions));
            tell(fmt::format("reload of version {}", version_));
            plc_.rig.reload(setting_.programs.at(static_cast<std::size_t>(version_)));
            find_symbols();
        } else if (choice == 3) {
            tell("the scan hangs");
            plc_.set_stalled(true);
            halted_at_ = std::min(halted_at_, plc_.now());
            pass(between(100ms, 4s));
            plc_.set_stalled(false);
            halted_at_ = plc_.is_scanning() ? modbus::never : halted_at_;
            forget_gaps();
        } else {
            plc_.is_scanning() ? halt() : start();
        }
    }

    void halt() {
        if (pick(2) == 0) {
            tell("STOP");
            plc_.rig.stop();
        } else {
            tell("FAULT");
            plc_.rig.set("Trip=1");
            plc_.run_for(1ms);
            plc_.rig.set("Trip=0");
        }
        halted_at_ = plc_.now();
    }

    void start() {
        tell("start");
        plc_.start();
        halted_at_ = modbus::never;
        forget_gaps();
    }

    void pass(Duration duration) {
        for (const auto end = plc_.now() + duration; plc_.now() < end;) {
            plc_.run_for(std::min<Duration>(VirtualPlc::scan_period, end - plc_.now()));
            if (plc_.is_scanning()) {
                check_readings();
            }
        }
    }

    /// Passes time until the condition holds, and says whether it did within `limit`.
    bool comes_true(Duration limit, const std::function<bool()>& condition) {
        for (const auto end = std::max(plc_.now(), faults_end_) + limit; plc_.now() < end;
             pass(200ms)) {
            if (plc_.now() >= faults_end_ && condition()) {
                return true;
            }
        }
        return false;
    }

    struct Pins {
        std::uint32_t data = 0;
        std::uint32_t valid = 0;
        std::uint32_t error = 0;
    };

    void find_symbols() {
        for (std::size_t i = 0; i < pins_.size(); ++i) {
            const auto offset = [&](const std::string& name) {
                return plc_.rig.symbols().find(name).offset;
            };
            const std::string block = readings[i].block;
            pins_.at(i) = {offset(readings[i].data), offset(block + ".Valid"),
                           offset(block + ".Error")};
        }
    }

    bool is_set(std::uint32_t offset) const { return plc_.rig.memory()[offset] != std::byte{}; }
    void forget_gaps() { running_since_ = plc_.now(); }

    void check_readings() {
        for (std::size_t i = 0; i < pins_.size(); ++i) {
            const auto& reading = readings[i];
            std::array<std::uint16_t, 2> data{};
            std::memcpy(data.data(), &plc_.rig.memory()[pins_.at(i).data], sizeof data);
            require(data[0] == 0 || plc_.field->unit(reading.unit).has_misled_master ||
                        data[0] == VirtualDevice::mark(reading.unit, reading.address),
                    "a value has landed in the wrong place:", reading.data);

            const auto age = VirtualDevice::time_unit *
                             static_cast<std::uint16_t>(VirtualDevice::stamp(plc_.now()) - data[1]);
            require(!is_set(pins_.at(i).valid) ||
                        age < reading.interval + longest_valid_delay * (reading.unit == 2 ? 2 : 1),
                    "Valid is TRUE for an old value:", reading.data);

            if (has_only_weak_spots_ && (reading.address == 100 || reading.unit == 3)) {
                require(!is_set(pins_.at(i).error), "a healthy request has failed:", reading.block);
                require(std::min<Duration>(age, plc_.now() - running_since_) < longest_valid_delay,
                        "a healthy request is starved:", reading.block);
            }
        }
    }

    void check_request(const modbus::Frame& frame) {
        const auto& pdu = frame.pdu;
        const bool is_safe_value = (pdu[0] == 6 || pdu[0] == 16) &&
                                   pdu[2] != VirtualDevice::setting_address &&
                                   pdu[pdu.size() - 1] == 0;
        require(is_safe_value || plc_.now() - 10ms <= halted_at_,
                "only safe values may be sent while halted");
    }

    bool is_reachable(std::uint8_t unit, std::uint16_t address) const {
        return silent_for_good_ != std::pair{unit, address};
    }

    /// Whether each output that can be reached has this value, or 0 if no block writes it.
    bool outputs_are(int value) const {
        return std::ranges::all_of(outputs, [&](const auto& output) {
            const auto [unit, address] = output;
            const bool is_dropped = address == 60 && version_ == version_without_lamp;
            return !is_reachable(unit, address) ||
                   plc_.value_at(unit, address) == (is_dropped ? 0 : value);
        });
    }

    void check_recovery() {
        if (!plc_.is_scanning()) {
            start();
        }

        const auto readings_are_valid = [&] {
            for (std::size_t i = 0; i < pins_.size(); ++i) {
                const auto& reading = readings[i];
                if (reading.unit != 2 && is_reachable(reading.unit, reading.address) &&
                    !is_set(pins_.at(i).valid)) {
                    return false;
                }
            }
            return true;
        };
        const int wanted = std::stoi(plc_.rig.get("D0"));
        require(comes_true(30s, [&] { return readings_are_valid() && outputs_are(wanted); }),
                "a healthy request is starved after the faults have ended");

        require(comes_true(5min, [&] { return setting_is_right(); }), "the setting is not right");
        require(plc_.writes_to(2, VirtualDevice::setting_address) <= 4 * upsets_ + 4,
                "the setting is written too often");
    }

    bool setting_is_right() const {
        return plc_.value_at(2, VirtualDevice::setting_address) == std::stoi(plc_.rig.get("D1"));
    }

    void check_safe_end() {
        if (plc_.is_scanning()) {
            halt();
        }

        const bool may_stay_unsafe = std::ranges::count(outputs, silent_for_good_) > 0;
        require(
            comes_true(
                45s, [&] { return outputs_are(0) && (may_stay_unsafe || plc_.alarms().empty()); }),
            "an output has not become safe");

        // A write that was held up on the way may still come.
        pass(12s);
        require(outputs_are(0), "an output has come back on");

        const auto [unit, address] = silent_for_good_;
        require(!may_stay_unsafe || plc_.value_at(unit, address) == 0 || !plc_.alarms().empty(),
                "an output is on, and there is no alarm");
    }

    /// Three attempts, each of which waits for three times the timeout and for slow neighbours. The
    /// drive's cycle has several requests, and gets twice as long.
    static constexpr Duration longest_valid_delay = 5s;

    std::mt19937 random_;
    const Setting& setting_;
    bool has_only_weak_spots_;
    std::string story_;
    std::string violation_;
    std::array<Pins, std::size(readings)> pins_;
    int version_ = 0;
    std::size_t upsets_ = 0;
    std::pair<std::uint8_t, std::uint16_t> silent_for_good_{};
    Time faults_end_;
    Time halted_at_ = modbus::never;
    VirtualPlc plc_;
    Time start_ = plc_.now();
    Time running_since_ = start_;
};

std::optional<unsigned> number_in_environment(const char* name) {
    const char* text = std::getenv(name);
    return text != nullptr ? std::optional{static_cast<unsigned>(std::stoul(text))} : std::nullopt;
}

TEST(MasterSimulation, KeepsItsRulesThroughRandomHistories) {
#ifdef NDEBUG
    constexpr unsigned usual_count = 2000;
#else
    constexpr unsigned usual_count = 30;
#endif
    const auto only = number_in_environment("TAKT_HISTORY");
    const auto first = only.value_or(0);
    const auto count = only ? 1 : number_in_environment("TAKT_HISTORIES").value_or(usual_count);
    if (!only) {
        log::mute();
    }

    for (unsigned seed = first, failures = 0; seed < first + count && failures < 10; ++seed) {
        History history{seed, only.has_value()};
        if (const auto violation = history.run(); !violation.empty()) {
            ADD_FAILURE() << "TAKT_HISTORY=" << seed << '\n' << history.story() << violation;
            ++failures;
        }
    }
}

} // namespace
} // namespace takt::test
