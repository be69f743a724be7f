// The only file that sees cpp-httplib, which parses and writes the messages. Its own socket loop is
// not used: that loop limits neither connections nor headers, and polls idle connections 100 times
// a second.
#include "web/http.hpp"

#include "base/input_error.hpp"
#include "control/status_json.hpp"
#include "scan/scan_stall.hpp"
#include "web/client_socket.hpp"

#include <fmt/core.h>
#include <httplib.h>
#include <nlohmann/json.hpp>

#include <charconv>

namespace takt::web {
namespace {

class ClientStream : public httplib::Stream {
public:
    explicit ClientStream(ClientSocket& client) : client_{&client} {}

    bool is_readable() const override { return true; }
    bool is_writable() const override { return true; }
    socket_t socket() const override { return client_->socket(); }
    void get_remote_ip_and_port(std::string&, int&) const override {}
    void get_local_ip_and_port(std::string&, int&) const override {}

    ssize_t read(char* data, size_t size) override {
        const auto count = client_->read({data, size});
        return count > 0 ? static_cast<ssize_t>(count) : -1;
    }

    ssize_t write(const char* data, size_t size) override {
        return client_->write({data, size}) ? static_cast<ssize_t>(size) : -1;
    }

private:
    ClientSocket* client_;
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
    if (error == std::errc::result_out_of_range || size > max_body_size) {
        throw HttpError{Code::too_large, fmt::format("a body may have {} bytes", max_body_size)};
    }
    return size;
}

Response error_response(Code code, const char* message) {
    return {.body = control::to_text({{"error", message}}), .code = code};
}

void fill_reply(const std::function<Response()>& respond, httplib::Response& reply) {
    Response response;
    try {
        response = respond();
    } catch (const HttpError& error) {
        response = error_response(error.code, error.what());
    } catch (const ScanStalled& error) {
        response = error_response(Code::unavailable, error.what());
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

class HttpSession : private httplib::Server {
public:
    HttpSession(int socket, std::string peer, const web::Handler& handler)
        : client_{socket}, peer_{std::move(peer)}, handler_{&handler} {
        set_default_headers({
            {"Cache-Control", "no-store"},
            {"Content-Security-Policy",
             "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"},
            {"X-Content-Type-Options", "nosniff"},
        });
        set_keep_alive_max_count(max_requests);
        set_pre_routing_handler([this](auto& request, auto& reply) {
            return handle_head(request, reply) ? HandlerResponse::Handled
                                               : HandlerResponse::Unhandled;
        });
        Post(fmt::format(".{{1,{}}}", max_route_length),
             [this](const httplib::Request& request, httplib::Response& reply) {
                 fill_reply([&] { return answer(request); }, reply);
             });
    }

    void run() {
        const auto simplify = [](httplib::Request& request) {
            request.ranges.clear();

            // A compressed reply would cost the PLC's CPU far more than it saves its network.
            request.headers.erase("Accept-Encoding");

            // Every body is JSON. curl calls it a form, and httplib would limit a form to 8 KiB.
            request.headers.erase("Content-Type");
        };

        ClientStream stream{client_};
        for (std::size_t count = 1; client_.await_request(); ++count) {
            client_.set_read_limit(max_head_size);
            request_fully_read_ = false;

            bool client_closes = false;
            const bool is_last = count == max_requests;
            if (!process_request(stream, is_last, client_closes, simplify) || is_last ||
                client_closes || !request_fully_read_) {
                client_.linger();
                return;
            }
        }
    }

private:
    /// Limits the requests on one connection, so that no client occupies it for ever.
    static constexpr std::size_t max_requests = 1000;

    /// Routes are matched by std::regex, whose stack grows with the path.
    static constexpr std::size_t max_route_length = 32;

    /// Answers at once, unless there is a body to read first.
    bool handle_head(const httplib::Request& request, httplib::Response& reply) {
        try {
            client_.set_read_limit(body_size(request));
        } catch (const HttpError& error) {
            fill_reply([&] { return error_response(error.code, error.what()); }, reply);
            return true;
        }

        if (request.method == "POST" && client_.read_limit() > 0 &&
            request.path.size() <= max_route_length) {
            return false;
        }
        fill_reply([&] { return answer(request); }, reply);
        return true;
    }

    Response answer(const httplib::Request& request) {
        request_fully_read_ = client_.read_limit() == 0;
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

    ClientSocket client_;
    std::string peer_;
    const web::Handler* handler_;
    bool request_fully_read_ = false; ///< The request was read to its end, so another may follow.
};

} // namespace

void serve_http(int socket, const std::string& peer, const Handler& handler) {
    HttpSession{socket, peer, handler}.run();
}

} // namespace takt::web
