#include "cli/remote.hpp"

#include "cli/command.hpp"
#include "control/client.hpp"

#include <filesystem>

namespace takt::cli {

int remote_command(RemoteOptions options) {
    // The PLC reads the project itself, from another working directory.
    if (auto& arguments = options.request.arguments;
        options.request.command == "reload" && !arguments.empty()) {
        arguments[0] = std::filesystem::absolute(arguments[0]);
    }

    const auto reply = control::ask(options.state, options.request);
    complain(reply.errors);
    print(reply.output);
    return reply.ok ? exit_done : exit_failed;
}

} // namespace takt::cli
