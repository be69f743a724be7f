// The only file that sees cpp-httplib, which parses and writes the messages. Its own socket loop is
// not used: that bounds neither connections nor headers, and polls idle ones 100 times a second.
#include "web/http.hpp"

#include "base/input_error.hpp"
#include "control/status_json.hpp"
#include "web/connection.hpp"

#include <fmt/core.h>
#include <httplib.h>
#include <nlohmann/json.hpp>

#include <charconv>

namespace takt::web {
namespace {

class ConnectionStream : public httplib::Stream {
public:
    explicit ConnectionStream(Connection& connection) : connection_{&connection} {}

    bool is_readable() const override { return true; }
    bool is_writable() const override { return true; }
    socket_t socket() const override { return connection_->socket(); }
    void get_remote_ip_and_port(std::string&, int&) const override {}
    void get_local_ip_and_port(std::string&, int&) const override {}

    ssize_t read(char* data, size_t size) override {
        const auto count = connection_->read({data, size});
        return count > 0 ? static_cast<ssize_t>(count) : -1;
    }

    ssize_t write(const char* data, size_t size) override {
        return connection_->write({data, size}) ? static_cast<ssize_t>(size) : -1;
    }

private:
    Connection* connection_;
};

/// Throws HttpError for a body whose size, once unpacked, is not known to be within the limit.
std::size_t body_size(const httplib::Request& request) {
    if (request.has_header("Transfer-Encoding")) {
        throw HttpError{Code::length_required, "send the body with a Content-Length"};
    }
    if (request.has_header("Content-Encoding")) {
        throw HttpError{Code::unsupported_media, "send the body as plain JSON"};
    }

    const auto text = request.get_header_value("Content-Length");
    const char* const end = text.data() + text.size();
    std::size_t size = 0;
    const auto [stop, error] = std::from_chars(text.data(), end, size);
    if (stop != end || request.get_header_value_count("Content-Length") > 1) {
        throw HttpError{Code::bad_request, "Content-Length must be one number"};
    }
    if (error == std::errc::result_out_of_range || size > largest_body) {
        throw HttpError{Code::too_large, fmt::format("a body may have {} bytes", largest_body)};
    }
    return size;
}

Response error_response(Code code, const char* message) {
    return {.body = control::to_text({{"error", message}}), .code = code};
}

void deliver(const std::function<Response()>& respond, httplib::Response& reply) {
    Response response;
    try {
        response = respond();
    } catch (const HttpError& refusal) {
        response = error_response(refusal.code, refusal.what());
    } catch (const InputError& error) {
        response = error_response(Code::bad_request, error.what());
    } catch (const std::exception& error) {
        response = error_response(Code::internal_error, error.what());
    }

    reply.status = static_cast<int>(response.code);
    reply.body = std::move(response.body);
    reply.set_header("Content-Type", response.type);
    if (response.code == Code::unauthorized) {
        reply.set_header("WWW-Authenticate", "Bearer");
    }
}

class Conversation : private httplib::Server {
public:
    Conversation(int socket, std::string peer, const web::Handler& handler)
        : connection_{socket}, peer_{std::move(peer)}, handler_{&handler} {
        set_default_headers({
            {"Cache-Control", "no-store"},
            {"Content-Security-Policy",
             "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"},
            {"X-Content-Type-Options", "nosniff"},
        });
        set_keep_alive_max_count(most_requests);
        set_pre_routing_handler([this](auto& request, auto& reply) {
            return take_head(request, reply) ? HandlerResponse::Handled
                                             : HandlerResponse::Unhandled;
        });
        Post(fmt::format(".{{1,{}}}", longest_route),
             [this](const httplib::Request& request, httplib::Response& reply) {
                 deliver([&] { return answer(request); }, reply);
             });
    }

    void run() {
        const auto simplify = [](httplib::Request& request) {
            request.ranges.clear();

            // A compressed reply would cost the PLC's CPU far more than it saves its network.
            request.headers.erase("Accept-Encoding");

            // Every body is JSON. curl calls it a form, which would be held to 8 KiB.
            request.headers.erase("Content-Type");
        };

        ConnectionStream stream{connection_};
        for (std::size_t count = 1; connection_.await_request(); ++count) {
            connection_.allow(largest_head);
            is_in_step_ = false;

            bool client_leaves = false;
            const bool is_last = count == most_requests;
            if (!process_request(stream, is_last, client_leaves, simplify) || is_last ||
                client_leaves || !is_in_step_) {
                connection_.linger();
                return;
            }
        }
    }

private:
    /// So that no client keeps its place for ever.
    static constexpr std::size_t most_requests = 1000;

    /// Routes are matched by std::regex, whose stack grows with the path.
    static constexpr std::size_t longest_route = 32;

    /// Answers at once, unless there is a body to read first.
    bool take_head(const httplib::Request& request, httplib::Response& reply) {
        try {
            connection_.allow(body_size(request));
        } catch (const HttpError& refusal) {
            deliver([&] { return error_response(refusal.code, refusal.what()); }, reply);
            return true;
        }

        if (request.method == "POST" && connection_.allowance() > 0 &&
            request.path.size() <= longest_route) {
            return false;
        }
        deliver([&] { return answer(request); }, reply);
        return true;
    }

    Response answer(const httplib::Request& request) {
        is_in_step_ = connection_.allowance() == 0;
        return (*handler_)({
            .method = request.method == "HEAD" ? "GET" : request.method,
            .path = request.path,
            .query = request.params,
            .host = request.get_header_value("Host"),
            .origin = request.has_header("Origin")
                          ? std::optional{request.get_header_value("Origin")}
                          : std::nullopt,
            .authorization = request.get_header_value("Authorization"),
            .body = request.body,
            .peer = peer_,
        });
    }

    Connection connection_;
    std::string peer_;
    const web::Handler* handler_;
    bool is_in_step_ = false; ///< The request was read to its end, so another may follow.
};

} // namespace

void serve_http(int socket, const std::string& peer, const Handler& handler) {
    Conversation{socket, peer, handler}.run();
}

} // namespace takt::web
