#include "control/client.hpp"

#include "base/input_error.hpp"
#include "control/socket.hpp"

#include <system_error>

namespace takt::control {
namespace {

Descriptor connect_to_plc(const std::string& folder) {
    try {
        return connect_to(folder);
    } catch (const std::system_error& error) {
        if (error.code() == std::errc::permission_denied) {
            throw InputError{"permission to use " + socket_path(folder) + " is denied",
                             "only the PLC's user and group may control it"};
        }
        throw InputError{"no PLC is running in " + folder + " (" + error.code().message() + ")",
                         "give the same --state as to 'takt run'"};
    }
}

} // namespace

Reply ask(const std::string& folder, const Request& request) {
    const std::chrono::minutes timeout{request.command == "reload" ? 60 : 1};

    const auto socket = connect_to_plc(folder);
    const auto line =
        write_all(socket, encode(request)) ? read_line(socket, SIZE_MAX, timeout) : std::nullopt;
    if (!line) {
        throw InputError{"the PLC in " + folder + " did not answer",
                         "the command may or may not have been carried out"};
    }
    return decode_reply(*line);
}

} // namespace takt::control
