// The table of commands and their options. This is the only file that sees CLI11.
#include "cli/command_line.hpp"

#include "cli/bench.hpp"
#include "cli/blocks.hpp"
#include "cli/check.hpp"
#include "cli/device.hpp"
#include "cli/map.hpp"
#include "cli/remote.hpp"
#include "cli/run.hpp"
#include "cli/sim.hpp"
#include "model/names.hpp"
#include "model/time_text.hpp"
#include "scan/log.hpp"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include <arpa/inet.h>

#include <charconv>

namespace takt::cli {
namespace {

using std::chrono::nanoseconds;

/// A subcommand of CLI11, with options that take the project's types and say what they expect.
class Command {
public:
    explicit Command(CLI::App* parser) : parser_{parser} {}

    /// `read` throws CLI::ValidationError.
    CLI::Option* value(const std::string& name, const std::string& placeholder,
                       const std::string& help,
                       const std::function<void(const std::string&)>& read) {
        return parser_->add_option_function<std::string>(name, read, help)->type_name(placeholder);
    }

    CLI::Option* text(const std::string& name, const std::string& placeholder, std::string& target,
                      const std::string& help) {
        return value(name, placeholder, help,
                     [&target](const std::string& text) { target = text; });
    }

    CLI::Option* texts(const std::string& name, const std::string& placeholder,
                       std::vector<std::string>& target, const std::string& help) {
        return parser_->add_option(name, target, help)->type_name(placeholder);
    }

    CLI::Option* flag(const std::string& name, const std::function<void()>& set,
                      const std::string& help) {
        return parser_->add_flag_callback(name, set, help);
    }

    CLI::Option* flag(const std::string& name, bool& target, const std::string& help) {
        return flag(name, [&target] { target = true; }, help);
    }

    /// `target` is a Number, or an optional one.
    template <class Number, class Target>
    CLI::Option* number(const std::string& name, const std::string& placeholder, Target& target,
                        Number low, Number high, const std::string& help) {
        return value(name, placeholder, help, [=, &target](const std::string& text) {
            Number number{};
            const char* const end = text.data() + text.size();
            const auto [stop, error] = std::from_chars(text.data(), end, number);
            if (error != std::errc{} || stop != end || !(number >= low && number <= high)) {
                std::ostringstream range;
                range << "'" << text << "' is not a number from " << +low << " to " << +high;
                throw CLI::ValidationError{name, range.str()};
            }
            target = number;
        });
    }

    template <class Target>
    CLI::Option* duration(const std::string& name, Target& target, nanoseconds least,
                          const std::string& help) {
        return value(name, "TIME", help, [=, &target](const std::string& text) {
            const auto duration = parse_duration(text);
            if (!duration) {
                throw CLI::ValidationError{name,
                                           "'" + text + "' is not a time such as 10s or 250us"};
            }
            if (*duration < least || *duration > std::chrono::years{10}) {
                throw CLI::ValidationError{name, "it must be from " + format_duration(least) +
                                                     " to ten years"};
            }
            target = *duration;
        });
    }

    /// `target` is an optional enumeration, whose values have these names.
    template <class Enumeration>
    CLI::Option* choice(const std::string& name, std::optional<Enumeration>& target,
                        const std::vector<std::string>& names, const std::string& help) {
        const auto all = CLI::detail::join(names, "|");
        return value(name, all, help, [=, &target](const std::string& text) {
            const auto found = std::ranges::find(names, fold(text), fold);
            if (found == names.end()) {
                throw CLI::ValidationError{name, "it must be one of " + all};
            }
            target = static_cast<Enumeration>(found - names.begin());
        });
    }

    CLI::Option* project(ProjectFile& file) {
        value("--dialect", "NAME", "takt or matiec; by default the kind of file decides",
              [&file](const std::string& name) {
                  file.dialect = dialect_named(name);
                  if (!file.dialect) {
                      throw CLI::ValidationError{"--dialect", "it must be takt or matiec"};
                  }
              });
        return text("PROJECT", "", file.path, "A project file, PLCopen XML or a .st file")
            ->required();
    }

    /// Runs once all arguments have been accepted, and gives the exit status.
    std::function<int()> action;

    bool chosen() const { return parser_->parsed(); }

private:
    CLI::App* parser_;
};

constexpr std::uint64_t most_scans = 1'000'000'000'000;

std::string unless_ip_address(const std::string& text) {
    in6_addr parsed{};
    const auto address = text.substr(0, text.find('%'));
    const bool is_address = inet_pton(AF_INET, address.c_str(), &parsed) == 1 ||
                            inet_pton(AF_INET6, address.c_str(), &parsed) == 1;
    return is_address ? "" : "'" + text + "' is not an IP address such as 127.0.0.1";
}

void add_check(Command& command) {
    const auto project = std::make_shared<ProjectFile>();
    command.project(*project);
    command.action = [project] { return check_command(*project); };
}

void add_monitor(Command& command, web::Options& options) {
    const auto read_address = [&options](const std::string& text) {
        options.listen = web::parse_listen_address(text);
        if (!options.listen) {
            throw CLI::ValidationError{
                "--web", "'" + text + "' is not like 8080, 0.0.0.0:8080 or [::1]:8080"};
        }
    };

    auto* address = command.value("--web", "[ADDR:]PORT",
                                  "Serve the monitor; without ADDR, on loopback", read_address);
    command
        .text("--web-token-file", "FILE", options.token_file,
              "Let those who know this token set, force, stop and start")
        ->needs(address);
    command
        .texts("--web-host", "NAME", options.host_names,
               "Another name under which browsers reach the monitor")
        ->allow_extra_args(false)
        ->needs(address);
}

void add_run(Command& command) {
    using namespace std::chrono_literals;

    const auto options = std::make_shared<RunOptions>();
    auto& [project, state, retention, field, real_time] = options->plc;

    command.project(project);
    command.duration("--duration", options->duration, 1ns, "End after this long, as in 10s");

    auto* folder =
        command.text("--state", "DIR", state, "Holds retained data and the control socket");
    command.flag("--cold", retention.cold, "Set the retained data aside, and start without it")
        ->needs(folder);
    command.duration("--crash-loss", retention.crash_loss, 50ms,
                     "The most retained data that a crash may lose (100ms)");
    command.duration("--power-loss", retention.power_loss, 100ms,
                     "The most that a power cut may lose (1s)");

    command.text("--listen", "ADDR", field.listen, "Limit the Modbus servers to one address")
        ->check(unless_ip_address);
    command.number<std::uint16_t>("--modbus", "PORT", field.modbus_port, 1, 65535,
                                  "Serve the located variables at OpenPLC's addresses");
    command.flag("--simulate", field.simulate, "Answer every link from simulated devices");
    command.flag("--trace-frames", field.trace_frames, "Log every Modbus frame");
    add_monitor(command, options->web);

    command.number("--realtime", "PRIO", real_time.priority, 1, 99,
                   "Scan with this SCHED_FIFO priority, in locked memory");
    command.number("--cpu", "N", real_time.cpu, 0U, 1023U, "Scan on this CPU only");
    command.duration("--spin", real_time.spin, 0ns, "Wake this early and wait busily, as in 200us");

    command.action = [options] { return run_command(*options); };
}

void add_sim(Command& command) {
    const auto options = std::make_shared<SimOptions>();
    command.project(options->project);
    command.number<std::uint64_t>("--scans", "N", options->scans, 1, most_scans,
                                  "How many scans; with --expect, up to its last row by default");
    command.texts("--watch", "NAMES", options->watch, "The variables to print, as in a,b.Q,c[2]")
        ->allow_extra_args(false);
    command.text("--inputs", "FILE", options->inputs,
                 "A trace whose rows are written before their scans");
    command.text("--expect", "FILE", options->expect,
                 "A trace to match; the first difference fails");
    command.number("--tolerance", "X", options->tolerance, 0.0, 1.0,
                   "The relative error that --expect allows a REAL (0)");
    command.text("--encoding", "NAME", options->encoding, "Of traces that are not UTF-8 or UTF-16");
    command.flag("--last", options->last, "Print only the final row");

    command.action = [options] {
        if (options->scans == 0 && options->expect.empty()) {
            throw CLI::RequiredError{"--scans"};
        }
        return sim_command(*options);
    };
}

void add_bench(Command& command) {
    const auto options = std::make_shared<BenchOptions>();
    command.project(options->project);
    command.number<std::uint64_t>("--scans", "N", options->scans, 1, most_scans,
                                  "How many scans (10000)");
    command.flag("--json", options->json, "Print JSON");
    command.action = [options] { return bench_command(*options); };
}

void add_map(Command& command) {
    const auto options = std::make_shared<MapOptions>();
    command.project(options->project);
    command.flag("--csv", options->csv, "Print CSV");
    command.action = [options] { return map_command(*options); };
}

void add_blocks(Command& command) {
    const auto type = std::make_shared<std::string>();
    command.text("TYPE", "", *type, "A block's type or a profile's file; by default, all blocks");
    command.action = [type] { return blocks_command(*type); };
}

void add_misbehaviour(Command& command, field::Misbehaviour& faults) {
    command.number("--drop", "SHARE", faults.drop, 0.0, 1.0,
                   "Of replies that are never sent, as in 0.1");
    command.number("--corrupt", "SHARE", faults.corrupt, 0.0, 1.0, "Of replies with a wrong bit");
    command.number("--noise", "SHARE", faults.noise, 0.0, 1.0, "Of replies between stray bytes");
    command.duration("--delay", faults.delay, {}, "Wait this long before each reply");
    command.duration("--split", faults.split, {}, "Send each reply in three pieces this far apart");
    command.number("--seed", "N", faults.seed, 1U, 1'000'000'000U,
                   "Chooses the replies that suffer (1)");
}

void add_device(Command& command) {
    const auto options = std::make_shared<DeviceOptions>();
    const auto units = std::make_shared<std::vector<std::string>>();
    command.text("TYPE", "", options->type, "Such as FCTT, a profile's file, or 'blank'")
        ->required();
    command.texts("--unit", "N", *units, "Its address (1); several, as in 1,2,5, share the line")
        ->allow_extra_args(false)
        ->delimiter(',');
    command.texts("--set", "NAME=X", options->values, "Hold a value, as in 'Value[1]=42.5'")
        ->allow_extra_args(false);
    command.choice("--order", options->order, {word_order_names.begin(), word_order_names.end()},
                   "Of wide values (the profile's)");

    auto* serial = command.text("--serial", "PATH", options->serial,
                                "A serial port, or a new path for a pseudo-terminal");
    auto* tcp =
        command.number<std::uint16_t>("--tcp", "PORT", options->port, 1, 65535, "A TCP port")
            ->excludes(serial);
    command.text("--listen", "ADDR", options->listen, "Its IP address (127.0.0.1)")->needs(tcp);
    command.choice("--mode", options->mode, {"rtu", "ascii", "tcp"},
                   "The framing (rtu, or with --tcp, tcp)");
    command
        .number("--baud", "N", options->baud, 50U, 4'000'000U,
                "The pace of the line (the profile's)")
        ->needs(serial);
    command
        .choice("--parity", options->parity, {"none", "even", "odd"}, "Of the line (the profile's)")
        ->needs(serial);
    command.number("--data-bits", "N", options->data_bits, 7U, 8U, "7 or 8 (8)")->needs(serial);
    command.number("--stop-bits", "N", options->stop_bits, 1U, 2U, "1 or 2 (1)")->needs(serial);

    add_misbehaviour(command, options->misbehaviour);
    command.flag("--echo", options->echo, "Send each request back, as two-wire adapters do")
        ->needs(serial);
    command.flag("--trace-frames", options->trace_frames, "Log every frame");
    command.duration("--duration", options->duration, nanoseconds{1},
                     "End after this long, as in 10s");

    command.action = [options, units] {
        if (options->serial.empty() && !options->port) {
            throw CLI::RequiredError{"--serial or --tcp"};
        }
        if (options->mode == LinkMode::tcp && !options->port) {
            throw CLI::ValidationError{"--mode", "a serial line takes rtu or ascii"};
        }
        for (const auto& text : units->empty() ? std::vector<std::string>{"1"} : *units) {
            const char* const end = text.data() + text.size();
            const auto [stop, error] =
                std::from_chars(text.data(), end, options->units.emplace_back());
            if (error != std::errc{} || stop != end) {
                throw CLI::ValidationError{"--unit",
                                           "'" + text + "' is not a number from 0 to 255"};
            }
        }
        return device_command(*options);
    };
}

/// A command that a running PLC carries out. Its arguments are passed on in the order in which
/// they are added.
class Remote {
public:
    Remote(Command& command, const std::string& name) : command_{&command} {
        options_->request.command = name;
        command.text("--state", "DIR", options_->state, "The state folder of the running PLC")
            ->envname("TAKT_STATE")
            ->required();
        command.action = [options = options_] { return remote_command(*options); };
    }

    CLI::Option* argument(const std::string& name, const std::string& help) {
        return command_->value(
            name, "", help, [&all = arguments()](const std::string& text) { all.push_back(text); });
    }

    CLI::Option* flag(const std::string& name, const std::string& help) {
        return command_->flag(name, [&all = arguments(), name] { all.push_back(name); }, help);
    }

    const std::string& state() const { return options_->state; }
    std::vector<std::string>& arguments() { return options_->request.arguments; }

private:
    Command* command_;
    std::shared_ptr<RemoteOptions> options_ = std::make_shared<RemoteOptions>();
};

constexpr const char* name_help = "A variable or an address, as in Pump.Timer.ET, D100 or W0.00";

void add_status(Command& command) {
    Remote{command, "status"}.flag("--json", "Print JSON");
}

void add_get(Command& command) {
    command.texts("NAME", "", Remote{command, "get"}.arguments(), name_help)->required();
}

void add_assignment(Remote remote) {
    remote.argument("NAME", name_help)->required();
    remote.argument("VALUE", "As in traces; put -- before a text that starts with -")->required();
}

void add_unforce(Command& command) {
    Remote remote{command, "unforce"};
    remote.argument("NAME", name_help)->excludes(remote.flag("--all", "Remove every force"));

    command.action = [&arguments = remote.arguments(), action = command.action] {
        if (arguments.empty()) {
            throw CLI::RequiredError{"NAME or --all"};
        }
        return action();
    };
}

void add_start(Command& command) {
    Remote{command, "start"}.flag("--reset", "Reset all that is not retained, as after a FAULT");
}

void add_reload(Command& command) {
    const auto project = std::make_shared<ProjectFile>();
    command.project(*project)->required(false)->description("By default, the file last loaded");

    Remote remote{command, "reload"};
    command.action = [remote, project] { return reload_command(remote.state(), *project); };
}

struct Entry {
    const char* name;
    const char* summary;
    void (*add_options)(Command&);
};

constexpr Entry entries[] = {
    {"check", "Report every error in a project", add_check},
    {"run", "Run a project until SIGINT or SIGTERM", add_run},
    {"sim", "Run a project in virtual time, and print a trace", add_sim},
    {"bench", "Measure a project's load time and scan time", add_bench},
    {"map", "Print the Modbus map, with offsets and references", add_map},
    {"blocks", "Print the reference of the built-in blocks and devices", add_blocks},
    {"device", "Simulate a device on a serial port or a TCP port", add_device},
    {"status", "Show the state, timing, forces and links of a running PLC", add_status},
    {"get", "Print the values of variables, all from one scan", add_get},
    {"set", "Write a variable once", [](Command& it) { add_assignment({it, "set"}); }},
    {"force", "Hold a variable at a value", [](Command& it) { add_assignment({it, "force"}); }},
    {"unforce", "Let a forced variable go", add_unforce},
    {"stop", "Stop scanning, with the outputs at their safe values",
     [](Command& it) { Remote{it, "stop"}; }},
    {"start", "Scan again, after STOP or FAULT", add_start},
    {"reload", "Swap in a changed project between two scans", add_reload},
};

/// CLI11 would only say that a command is required.
void refuse_unknown_command(const std::string& word) {
    std::vector<std::string> names;
    for (const auto& entry : entries) {
        names.emplace_back(entry.name);
    }

    if (!word.starts_with('-') && std::ranges::find(names, word) == names.end()) {
        const auto hint = did_you_mean(word, names);
        throw CLI::ValidationError{"there is no command '" + word + "'" +
                                   (hint.empty() ? "" : "; " + hint)};
    }
}

int dispatch(int count, const char* const* arguments) {
    CLI::App program{"takt: a soft PLC that compiles IEC 61131-3 and speaks Modbus", "takt"};
    program.set_version_flag("--version", "takt " TAKT_VERSION);
    program.require_subcommand(1);

    std::vector<Command> commands;
    for (const auto& entry : entries) {
        auto* parser = program.add_subcommand(entry.name, entry.summary)->group("Commands");
        entry.add_options(commands.emplace_back(parser));
    }

    try {
        if (count > 1) {
            refuse_unknown_command(arguments[1]);
        }
        program.parse(count, arguments);
        return std::ranges::find_if(commands, &Command::chosen)->action();
    } catch (const CLI::Success& request) {
        return program.exit(request);
    } catch (const CLI::ParseError& error) {
        const auto chosen = program.get_subcommands();
        const auto name = chosen.empty() ? "takt" : "takt " + chosen[0]->get_name();
        complain(count > 1 ? render({.message = error.what(), .hint = "see '" + name + " --help'"})
                           : program.help());
        return exit_bad_usage;
    }
}

} // namespace

int run_command_line(int count, const char* const* arguments) {
    try {
        log::start();
        const int status = dispatch(count, arguments);
        if (std::fflush(stdout) != 0 || std::ferror(stdout)) {
            throw std::runtime_error{"cannot write the output"};
        }
        return status;
    } catch (const std::exception& error) {
        complain(render({.message = error.what()}));
        return exit_failed;
    }
}

} // namespace takt::cli
