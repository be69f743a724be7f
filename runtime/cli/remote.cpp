#include "cli/remote.hpp"

#include "control/client.hpp"

#include <filesystem>

namespace takt::cli {

int remote_command(const RemoteOptions& options) {
    const auto reply = control::ask(options.state, options.request);
    complain(reply.errors);
    print(reply.output);
    return reply.ok ? exit_done : exit_failed;
}

int reload_command(const std::string& state, const ProjectFile& project) {
    // The PLC reads the project itself, from another working directory.
    const std::string path = project.path.empty() ? "" : std::filesystem::absolute(project.path);
    const std::string dialect{project.dialect ? dialect_name(*project.dialect) : ""};
    return remote_command({state, {"reload", {path, dialect}}});
}

} // namespace takt::cli
