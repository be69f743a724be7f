#include "control/commands.hpp"

#include "base/input_error.hpp"
#include "base/unicode.hpp"
#include "control/status_json.hpp"
#include "control/status_text.hpp"
#include "plc/plc.hpp"

namespace takt::control {
namespace {

struct Call {
    Plc& plc;
    std::span<const std::string> arguments;
    std::string_view who;

    std::string argument(std::size_t index) const {
        return index < arguments.size() ? arguments[index] : "";
    }

    bool has(std::string_view flag) const { return argument(0) == flag; }
};

Reply status_command(const Call& call) {
    const auto write = call.has("--json") ? status_document : status_text;
    const auto status = call.plc.status();
    return {.output = write(status, status.drivers)};
}

/// A name that has members gives a line for each, and only then do the lines need names.
Reply get_command(const Call& call) {
    const auto values = call.plc.get(call.arguments);
    const bool named = values.size() != call.arguments.size();

    Reply reply;
    for (const auto& [name, value] : values) {
        reply.output += (named ? name + " = " : "") + printable(value) + '\n';
    }
    return reply;
}

Reply set_command(const Call& call) {
    call.plc.set(call.arguments[0], call.arguments[1], call.who);
    return {};
}

Reply force_command(const Call& call) {
    call.plc.force(call.arguments[0], call.arguments[1], call.who);
    return {};
}

Reply unforce_command(const Call& call) {
    if (call.has("--all")) {
        call.plc.unforce_all(call.who);
    } else {
        call.plc.unforce(call.arguments[0], call.who);
    }
    return {};
}

Reply stop_command(const Call& call) {
    if (call.plc.stop(call.who)) {
        return {};
    }
    return {.errors = "takt: the scan thread does not respond; outputs get their safe values "
                      "without it, and the PLC stays in STOP\n"};
}

Reply start_command(const Call& call) {
    call.plc.start(call.who, call.has("--reset"));
    return {};
}

/// The arguments are the path and the dialect, and either may be empty.
Reply reload_command(const Call& call) {
    const auto reload =
        call.plc.reload({call.argument(0), dialect_named(call.argument(1))}, call.who);

    Reply reply{.ok = !reload.diagnostics.has_errors(), .errors = reload.diagnostics.render()};
    if (!reply.ok) {
        reply.errors += "takt: nothing has changed, and the old program stays\n";
        return reply;
    }
    for (const auto& line : summary_of(reload)) {
        reply.output += printable(line) + '\n';
    }
    return reply;
}

struct Command {
    std::string_view name;
    std::size_t fewest_arguments;
    std::size_t most_arguments;
    Reply (*run)(const Call&);
};

constexpr Command command_table[] = {
    {"status", 0, 1, status_command},   {"get", 1, SIZE_MAX, get_command},
    {"set", 2, 2, set_command},         {"force", 2, 2, force_command},
    {"unforce", 1, 1, unforce_command}, {"stop", 0, 0, stop_command},
    {"start", 0, 1, start_command},     {"reload", 0, 2, reload_command},
};

Reply execute(Plc& plc, const Request& request, std::string_view who) {
    const auto* command = std::ranges::find(command_table, request.command, &Command::name);
    if (command == std::end(command_table)) {
        throw InputError{"there is no command '" + request.command + "'"};
    }

    const auto count = request.arguments.size();
    if (count < command->fewest_arguments || count > command->most_arguments) {
        throw InputError{"'" + request.command + "' has the wrong number of arguments"};
    }
    return command->run({plc, request.arguments, who});
}

} // namespace

std::string answer(Plc& plc, std::string_view request_line, std::string_view who) {
    try {
        return encode(execute(plc, decode_request(request_line), who));
    } catch (const std::exception& error) {
        return encode(Reply{.ok = false, .errors = render({.message = error.what()})});
    }
}

} // namespace takt::control
