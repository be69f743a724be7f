#include "web/monitor.hpp"

#include "base/log.hpp"
#include "web/api.hpp"
#include "web/http.hpp"

#include <fmt/core.h>

namespace takt::web {

Monitor::Monitor(Plc& plc, Entrance entrance) {
    log::info(fmt::format("monitor: http://{}/ ({})", to_string(entrance.socket.address),
                          entrance.access.is_writable() ? "changes need the token" : "read-only"));

    api_ = std::make_unique<Api>(plc, std::move(entrance.access));
    const auto serve = [this](int socket, const std::string& peer) {
        serve_http(socket, peer, [this](const Request& request) { return api_->answer(request); });
    };
    listener_.emplace(std::move(entrance.socket), serve, std::string{busy_reply});
}

Monitor::~Monitor() = default;

} // namespace takt::web
