#include "cli/device.hpp"

#include "cli/command.hpp"
#include "cli/profile_argument.hpp"
#include "cli/signals.hpp"
#include "field/simulation/simulator.hpp"
#include "io/frame_log.hpp"
#include "load/profile/fields.hpp"
#include "model/names.hpp"
#include "model/unicode.hpp"

#include <fmt/format.h>

#include <sys/stat.h>
#include <unistd.h>

namespace takt::cli {
namespace {

struct HeldValue {
    std::string name;
    double number = 0;
};

/// Gives a pseudo-terminal the name that the user asked for, for as long as it lives.
class PortAlias {
public:
    PortAlias(const std::string& terminal, std::string path) : path_{std::move(path)} {
        ::unlink(path_.c_str()); // Only a link that leads nowhere can be there.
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

/// A missing path under /dev is an adapter that is unplugged or misspelt, and is no place for ours.
bool needs_new_port(const std::string& path) {
    struct stat status{};
    return !path.empty() && !path.starts_with("/dev/") && ::stat(path.c_str(), &status) != 0 &&
           errno == ENOENT;
}

LinkSettings link_of(const DeviceOptions& options, const Profile* profile) {
    LinkSettings link{.name = profile != nullptr ? profile->type : "blank"};
    if (options.port) {
        link.medium = TcpSettings{options.listen, *options.port};
        link.mode = options.mode.value_or(LinkMode::tcp);
        return link;
    }

    const auto factory = profile != nullptr ? profile->line : SerialSettings{};
    link.mode = options.mode.value_or(LinkMode::rtu);
    link.medium = SerialSettings{options.serial,
                                 options.baud.value_or(factory.baud),
                                 options.parity.value_or(factory.parity),
                                 options.data_bits,
                                 options.stop_bits,
                                 options.echo};
    return link;
}

/// Those that are parameters go into `kind`, and the others are returned.
std::vector<HeldValue> read_held_values(const std::vector<std::string>& texts,
                                        field::DeviceKind& kind) {
    const auto parameters =
        kind.profile ? std::span{kind.profile->parameters} : std::span<const Profile::Parameter>{};
    for (const auto& parameter : parameters) {
        kind.parameters.push_back(parameter.simulated);
    }

    std::vector<HeldValue> values;
    for (const auto& text : texts) {
        const auto equals = text.find('=');
        const auto name = text.substr(0, equals);
        const auto number = equals == std::string::npos
                                ? std::nullopt
                                : profile::parse_number(text.substr(equals + 1));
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

void add_devices(field::Simulator& simulator, const DeviceOptions& options,
                 const field::ProfilePtr& profile) {
    field::DeviceKind kind{.profile = profile, .order = options.order};
    const auto values = read_held_values(options.values, kind);

    std::map<std::uint8_t, field::DeviceKind> units;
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

} // namespace

int device_command(const DeviceOptions& options) {
    const Signals signals;
    const bool is_blank = same_name(options.type, "blank");
    const auto profile = is_blank ? nullptr : profile_argument(options.type, {"blank"});
    if (!is_blank && !profile) {
        return exit_failed;
    }

    const auto link = link_of(options, profile.get());
    io::FrameLog frames{options.trace_frames};
    io::IoThread thread;
    std::optional<PortAlias> alias;

    const auto destroy = [&](field::Simulator* simulator) {
        thread.call([&] { delete simulator; });
    };
    std::unique_ptr<field::Simulator, decltype(destroy)> simulator{nullptr, destroy};

    thread.call([&] {
        simulator.reset(new field::Simulator{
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
                                fmt::join(options.units, ", "), io::describe_link(link))) +
          '\n');
    std::fflush(stdout);

    wait_for_the_end(signals, options.duration);
    return exit_done;
}

} // namespace takt::cli
