// HTTP on one connection. Any number of threads may call `serve_http` at once.
#pragma once

#include "web/message.hpp"

#include <functional>
#include <string_view>

namespace takt::web {

inline constexpr std::size_t max_head_size = std::size_t{16} << 10;
inline constexpr std::size_t max_body_size = std::size_t{256} << 10;

inline constexpr std::string_view busy_reply =
    "HTTP/1.1 503 Service Unavailable\r\nConnection: close\r\nContent-Length: 0\r\n"
    "Retry-After: 5\r\n\r\n";

/// A handler may throw HttpError or InputError, which becomes the reply.
using Handler = std::function<Response(const Request&)>;

/// Answers requests until the client disconnects, times out or exceeds a limit.
void serve_http(int socket, const std::string& peer, const Handler& handler);

} // namespace takt::web
