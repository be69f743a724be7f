// `takt device`: simulated devices on a serial port or a TCP port, until a signal ends them.
#include "base/names.hpp"
#include "base/unicode.hpp"
#include "cli/command.hpp"
#include "cli/profile_argument.hpp"
#include "cli/signals.hpp"
#include "modbus/profiles/fields.hpp"
#include "modbus/profiles/word_order.hpp"
#include "modbus/simulation/misbehaviour.hpp"
#include "modbus/simulation/simulator.hpp"
#include "modbus/transport/frame_log.hpp"
#include "modbus/transport/link_settings.hpp"

#include <fmt/format.h>

#include <sys/stat.h>
#include <unistd.h>

namespace takt::cli {
namespace {

struct DeviceOptions {
    std::string type; ///< Built in, a profile's file, or "blank".
    std::vector<std::uint8_t> units;
    std::vector<std::string> values; ///< As in `Value[1]=42.5`.
    std::optional<modbus::WordOrder> order;

    std::string serial;
    std::optional<unsigned> baud; ///< This and the parity are the profile's by default.
    std::optional<Parity> parity;
    unsigned data_bits = 8;
    unsigned stop_bits = 1;
    bool echo = false;

    std::optional<std::uint16_t> port;
    std::string listen = "127.0.0.1";

    std::optional<modbus::LinkMode> mode;
    modbus::Misbehaviour misbehaviour;
    bool trace_frames = false;
    std::optional<std::chrono::nanoseconds> duration;
};

struct HeldValue {
    std::string name;
    double number = 0;
};

/// Gives a pseudo-terminal the name that the user asked for, for as long as it lives.
class PortAlias {
public:
    PortAlias(const std::string& terminal, std::string path) : path_{std::move(path)} {
        ::unlink(path_.c_str()); // Only a dangling link can be there.
        if (::symlink(terminal.c_str(), path_.c_str()) != 0) {
            throw std::system_error{errno, std::generic_category(), "cannot create " + path_};
        }
    }

    PortAlias(const PortAlias&) = delete;
    PortAlias& operator=(const PortAlias&) = delete;
    ~PortAlias() { ::unlink(path_.c_str()); }

private:
    std::string path_;
};

/// A missing path under /dev is an adapter that is unplugged or misspelt, so no port is made there.
bool needs_new_port(const std::string& path) {
    struct stat status{};
    return !path.empty() && !path.starts_with("/dev/") && ::stat(path.c_str(), &status) != 0 &&
           errno == ENOENT;
}

modbus::LinkSettings link_of(const DeviceOptions& options, const modbus::Profile* profile) {
    modbus::LinkSettings link{.name = profile != nullptr ? profile->type : "blank"};
    if (options.port) {
        link.medium = TcpSettings{options.listen, *options.port};
        link.mode = options.mode.value_or(modbus::LinkMode::tcp);
        return link;
    }

    const auto factory = profile != nullptr ? profile->line : SerialSettings{};
    link.mode = options.mode.value_or(modbus::LinkMode::rtu);
    link.medium = SerialSettings{options.serial,
                                 options.baud.value_or(factory.baud),
                                 options.parity.value_or(factory.parity),
                                 options.data_bits,
                                 options.stop_bits,
                                 options.echo};
    return link;
}

/// Parses the `--set` options. Parameters go into `kind`, and other values are returned.
std::vector<HeldValue> read_held_values(const std::vector<std::string>& texts,
                                        modbus::DeviceKind& kind) {
    const auto parameters = kind.profile ? std::span{kind.profile->parameters}
                                         : std::span<const modbus::Profile::Parameter>{};
    for (const auto& parameter : parameters) {
        kind.parameters.push_back(parameter.simulated);
    }

    std::vector<HeldValue> values;
    for (const auto& text : texts) {
        const auto equals = text.find('=');
        const auto name = text.substr(0, equals);
        const auto number = equals == std::string::npos
                                ? std::nullopt
                                : modbus::profile::parse_number(text.substr(equals + 1));
        if (!number) {
            throw std::runtime_error{
                "--set takes a name and a number, as in 'Value[1]=42.5', not '" + text + "'"};
        }

        const auto found = std::ranges::find_if(
            parameters, [&](const auto& each) { return same_name(each.name, name); });
        if (found == parameters.end()) {
            values.push_back({name, *number});
        } else if (*number >= 0 && *number <= found->max) {
            kind.parameters[static_cast<std::size_t>(found - parameters.begin())] =
                static_cast<unsigned>(*number);
        } else {
            throw std::runtime_error{
                fmt::format("{} must be from 0 to {}", found->name, found->max)};
        }
    }
    return values;
}

void add_devices(modbus::Simulator& simulator, const DeviceOptions& options,
                 const modbus::ProfilePtr& profile) {
    modbus::DeviceKind kind{.profile = profile, .order = options.order};
    const auto values = read_held_values(options.values, kind);

    std::map<std::uint8_t, modbus::DeviceKind> units;
    for (const auto unit : options.units) {
        if (profile && (unit < profile->units.low || unit > profile->units.high)) {
            throw std::runtime_error{fmt::format("the unit of a {} is from {} to {}", profile->type,
                                                 profile->units.low, profile->units.high)};
        }
        units.emplace(unit, kind);
    }
    simulator.set_units(units);

    for (const auto unit : options.units) {
        for (const auto& [name, number] : values) {
            if (!simulator.device(unit)->hold(name, number)) {
                throw std::runtime_error{fmt::format(
                    "it has no number '{}' to set; see 'takt blocks {}'", name, options.type)};
            }
        }
    }
}

void wait_for_the_end(const Signals& signals, std::optional<std::chrono::nanoseconds> duration) {
    const auto end = duration ? io::Clock::now() + *duration : modbus::never;
    for (auto now = io::Clock::now(); now < end; now = io::Clock::now()) {
        if (signals.wait(std::min<io::Clock::duration>(end - now, std::chrono::hours{1})) !=
            Signals::Event::none) {
            return;
        }
    }
}

int device_command(const DeviceOptions& options) {
    const Signals signals;
    const bool is_blank = same_name(options.type, "blank");
    const auto profile = is_blank ? nullptr : profile_argument(options.type, {"blank"});
    if (!is_blank && !profile) {
        return exit_failed;
    }

    const auto link = link_of(options, profile.get());
    modbus::FrameLog frames{options.trace_frames};
    io::IoThread thread;
    std::optional<PortAlias> alias;

    const auto destroy = [&](modbus::Simulator* simulator) {
        thread.call([&] { delete simulator; });
    };
    std::unique_ptr<modbus::Simulator, decltype(destroy)> simulator{nullptr, destroy};

    thread.call([&] {
        simulator.reset(new modbus::Simulator{
            thread, {.link = link, .misbehaviour = options.misbehaviour, .frames = &frames}});
        add_devices(*simulator, options, profile);

        if (needs_new_port(options.serial)) {
            alias.emplace(std::get<SerialSettings>(simulator->serve_stand_in()).device,
                          options.serial);
        } else {
            simulator->serve();
        }
    });

    print(printable(fmt::format("{} is listening as unit {} on {}", link.name,
                                fmt::join(options.units, ", "), modbus::describe_link(link))) +
          '\n');
    std::fflush(stdout);

    wait_for_the_end(signals, options.duration);
    return exit_done;
}

void add_misbehaviour(Command& command, modbus::Misbehaviour& faults) {
    command.number("--drop", "SHARE", faults.drop, 0.0, 1.0,
                   "Of replies that are never sent, as in 0.1");
    command.number("--corrupt", "SHARE", faults.corrupt, 0.0, 1.0, "Of replies with a wrong bit");
    command.number("--noise", "SHARE", faults.noise, 0.0, 1.0, "Of replies between stray bytes");
    command.duration("--delay", faults.delay, {}, "Wait this long before each reply");
    command.duration("--split", faults.split, {}, "Send each reply in three pieces this far apart");
    command.number("--seed", "N", faults.seed, 1U, 1'000'000'000U,
                   "Chooses the replies that suffer (1)");
}

} // namespace

void declare_device(Command& command) {
    const auto options = std::make_shared<DeviceOptions>();
    const auto units = std::make_shared<std::vector<std::string>>();
    command.text("TYPE", "", options->type, "Such as FCTT, a profile's file, or 'blank'")
        .required();
    command.texts("--unit", "N", *units, "Its address (1); several, as in 1,2,5, share the line")
        .split_at_commas();
    command.texts("--set", "NAME=X", options->values, "Hold a value, as in 'Value[1]=42.5'");
    command.choice("--order", options->order,
                   {modbus::word_order_names.begin(), modbus::word_order_names.end()},
                   "Of wide values (the profile's)");

    const auto serial = command.text("--serial", "PATH", options->serial,
                                     "A serial port, or a new path for a pseudo-terminal");
    const auto tcp =
        command.number<std::uint16_t>("--tcp", "PORT", options->port, 1, 65535, "A TCP port")
            .excludes(serial);
    command.text("--listen", "ADDR", options->listen, "Its IP address (127.0.0.1)").needs(tcp);
    command.choice("--mode", options->mode, {"rtu", "ascii", "tcp"},
                   "The framing (rtu, or with --tcp, tcp)");
    command
        .number("--baud", "N", options->baud, 50U, 4'000'000U,
                "The pace of the line (the profile's)")
        .needs(serial);
    command
        .choice("--parity", options->parity, {"none", "even", "odd"}, "Of the line (the profile's)")
        .needs(serial);
    command.number("--data-bits", "N", options->data_bits, 7U, 8U, "7 or 8 (8)").needs(serial);
    command.number("--stop-bits", "N", options->stop_bits, 1U, 2U, "1 or 2 (1)").needs(serial);

    add_misbehaviour(command, options->misbehaviour);
    command.flag("--echo", options->echo, "Send each request back, as two-wire adapters do")
        .needs(serial);
    command.flag("--trace-frames", options->trace_frames, "Log every frame");
    command.duration("--duration", options->duration, std::chrono::nanoseconds{1},
                     "End after this long, as in 10s");

    command.action = [options, units] {
        if (options->serial.empty() && !options->port) {
            throw UsageError{"--serial or --tcp is required"};
        }
        if (options->mode == modbus::LinkMode::tcp && !options->port) {
            throw UsageError{"--mode", "a serial line takes rtu or ascii"};
        }
        for (const auto& text : units->empty() ? std::vector<std::string>{"1"} : *units) {
            options->units.push_back(number_of<std::uint8_t>("--unit", text, 0, 255));
        }
        return device_command(*options);
    };
}

} // namespace takt::cli
