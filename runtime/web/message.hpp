// HTTP requests and responses, as far as the monitor looks at them. They are plain data.
#pragma once

#include <map>
#include <optional>
#include <stdexcept>
#include <string>

namespace takt::web {

struct Request {
    std::string method; ///< HEAD arrives as GET.
    std::string path;
    std::multimap<std::string, std::string> query;
    std::string host;
    std::optional<std::string> origin;
    std::string authorization;
    std::string body;
    std::string peer; ///< The client's address.

    /// Empty if the query does not have it.
    std::string parameter(const std::string& name) const {
        const auto found = query.find(name);
        return found == query.end() ? "" : found->second;
    }
};

enum class Code {
    ok = 200,
    bad_request = 400,
    unauthorized = 401,
    forbidden = 403,
    not_found = 404,
    method_not_allowed = 405,
    length_required = 411,
    too_large = 413,
    unsupported_media = 415,
    internal_error = 500,
    unavailable = 503,
};

struct Response {
    std::string body;
    std::string type = "application/json";
    Code code = Code::ok;
};

/// Ends a request with this HTTP status. The message is for the user.
class HttpError : public std::runtime_error {
public:
    HttpError(Code status, const std::string& message)
        : std::runtime_error{message}, code{status} {}

    Code code;
};

} // namespace takt::web
