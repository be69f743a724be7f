#include "modbus/transport/tcp_server.hpp"

#include "base/log.hpp"
#include "modbus/transport/tcp_connection.hpp"

#include <fmt/core.h>

#include <fcntl.h>

#include <map>

namespace takt::modbus {
namespace {

io::Endpoint endpoint_from(const asio::ip::tcp::endpoint& endpoint) {
    const auto address = endpoint.address();
    const auto v6 =
        address.is_v4() ? make_address_v6(asio::ip::v4_mapped, address.to_v4()) : address.to_v6();
    return {v6.to_bytes(), endpoint.port()};
}

/// Counted across all servers, so that a late reply never reaches a newer server's client.
ClientId next_client_id() {
    thread_local ClientId last = 0;
    return ++last;
}

} // namespace

class TcpServer::Listener : public std::enable_shared_from_this<Listener> {
public:
    Listener(io::IoThread& thread, Framing framing, ClientHandler& handler)
        : acceptor_{thread.context()},
          accepted_{thread.context()},
          retry_{thread},
          idle_sweep_{thread},
          framing_{framing},
          handler_{handler} {}

    std::error_code listen(const std::string& address, std::uint16_t port) {
        try {
            const auto ip = address.empty() ? asio::ip::address{} : asio::ip::make_address(address);
            const asio::ip::tcp::endpoint local{ip, port};
            acceptor_.open(local.protocol());
            ::fcntl(acceptor_.native_handle(), F_SETFD, FD_CLOEXEC);
            acceptor_.set_option(asio::socket_base::reuse_address{true});
            acceptor_.bind(local);
            acceptor_.listen();
            endpoint_ = endpoint_from(acceptor_.local_endpoint());
            return {};
        } catch (const std::system_error& error) {
            close();
            return {error.code().value(), std::generic_category()};
        }
    }

    void accept() {
        acceptor_.async_accept(accepted_, accepted_endpoint_,
                               [self = shared_from_this()](asio::error_code error) {
                                   if (self->acceptor_.is_open()) {
                                       self->on_accept(error);
                                   }
                               });
    }

    void close() {
        retry_.cancel();
        idle_sweep_.cancel();
        for (const auto& [id, connection] : std::exchange(connections_, {})) {
            connection->close();
        }

        asio::error_code ignored;
        acceptor_.close(ignored); // NOLINT(bugprone-unused-return-value)
        accepted_.close(ignored); // NOLINT(bugprone-unused-return-value)
    }

    void set_limits(const Limits& limits) {
        using namespace std::chrono_literals;
        limits_ = limits;
        evict_down_to(limits.clients);

        // One timer checks all clients, so that a request only has to read the clock.
        idle_sweep_.cancel();
        if (limits.idle > 0s) {
            idle_sweep_.every(std::clamp<io::Clock::duration>(limits.idle / 8, 10ms, 1s),
                              [this] { close_idle_clients(); });
        }
    }

    void send_deferred(ClientId client, Bytes bytes, TcpConnection::Piece piece) {
        if (const auto found = connections_.find(client); found != connections_.end()) {
            found->second->send_deferred(bytes, piece);
        }
    }

    void disconnect(ClientId client) {
        if (const auto removed = connections_.extract(client)) {
            removed.mapped()->close();
        }
    }

    io::Endpoint endpoint() const { return endpoint_; }
    std::size_t client_count() const { return connections_.size(); }

    std::vector<Client> clients() const {
        std::vector<Client> clients;
        clients.reserve(connections_.size());
        for (const auto& [id, connection] : connections_) {
            clients.push_back(connection->client());
        }
        return clients;
    }

private:
    static constexpr std::chrono::milliseconds pause_after_failure{100};
    static constexpr std::chrono::milliseconds wait_for_close{1};
    static constexpr int max_waits_for_close = 50;

    void on_accept(asio::error_code error) {
        if (!error) {
            failing_ = false;
            ::fcntl(accepted_.native_handle(), F_SETFD, FD_CLOEXEC);
            admit_or_refuse({next_client_id(), endpoint_from(accepted_endpoint_)},
                            max_waits_for_close);
            return;
        }

        // Most likely there is no descriptor left. The client stays queued, so trying again at once
        // would spin.
        if (!std::exchange(failing_, true)) {
            log::warning(fmt::format("{} cannot accept clients for now: {}", to_string(endpoint_),
                                     error.message()));
        }
        retry_.after(pause_after_failure, [this] { accept(); });
    }

    /// When a client reconnects, its new connection can be seen before the old one is seen to
    /// close. Wait for the close, so that the client is not refused and no other is evicted.
    void admit_or_refuse(const Client& client, int waits_left) {
        const bool full = connections_.size() >= limits_.clients;
        bool wait = full && waits_left > 0 && is_any_peer_closed();

        const auto admission = wait ? ClientHandler::Admission{} : handler_.admit(client);
        wait = wait || (admission.responder == nullptr && waits_left > 0 && is_any_peer_closed());
        if (wait) {
            retry_.after(wait_for_close,
                         [this, client, waits_left] { admit_or_refuse(client, waits_left - 1); });
            return;
        }

        TcpConnection::Socket socket{std::move(accepted_)};
        if (admission.responder != nullptr) {
            add_connection(std::move(socket), client, admission);
        } else {
            handler_.turned_away(client);
        }
        accept();
    }

    void add_connection(TcpConnection::Socket socket, const Client& client,
                        ClientHandler::Admission admission) {
        evict_down_to(std::max<std::size_t>(limits_.clients, 1) - 1);

        auto& connection = connections_[client.id];
        connection = std::make_shared<TcpConnection>(std::move(socket), client, framing_,
                                                     *admission.responder,
                                                     [this](const Client& closed, CloseReason why) {
                                                         connections_.erase(closed.id);
                                                         handler_.disconnected(closed, why);
                                                     });
        connection->start(admission.keep_alive);
    }

    bool is_any_peer_closed() const {
        return std::any_of(connections_.begin(), connections_.end(),
                           [](const auto& entry) { return entry.second->is_peer_closed(); });
    }

    TcpConnection& longest_idle() const {
        const auto earlier = [](const auto& a, const auto& b) {
            return a.second->last_request() < b.second->last_request();
        };
        return *std::min_element(connections_.begin(), connections_.end(), earlier)->second;
    }

    void evict_down_to(std::size_t count) {
        while (connections_.size() > count) {
            longest_idle().close_and_report(CloseReason::evicted);
        }
    }

    void close_idle_clients() {
        const auto limit = io::Clock::now() - limits_.idle;
        while (!connections_.empty() && longest_idle().last_request() < limit) {
            longest_idle().close_and_report(CloseReason::idle);
        }
    }

    asio::basic_socket_acceptor<asio::ip::tcp, io::Executor> acceptor_;
    TcpConnection::Socket accepted_;
    asio::ip::tcp::endpoint accepted_endpoint_;
    io::Timer retry_;
    io::Timer idle_sweep_;

    Framing framing_;
    ClientHandler& handler_;
    Limits limits_;
    io::Endpoint endpoint_;
    std::map<ClientId, std::shared_ptr<TcpConnection>> connections_;
    bool failing_ = false;
};

TcpServer::TcpServer(io::IoThread& thread, Framing framing, ClientHandler& handler)
    : listener_{std::make_shared<Listener>(thread, framing, handler)} {}

TcpServer::~TcpServer() {
    listener_->close();
}

std::error_code TcpServer::listen(const std::string& address, std::uint16_t port) {
    return listener_->listen(address, port);
}

void TcpServer::start() {
    listener_->accept();
}

void TcpServer::set_limits(const Limits& limits) {
    listener_->set_limits(limits);
}

void TcpServer::finish(ClientId client, Bytes frame) {
    listener_->send_deferred(client, frame, TcpConnection::Piece::last);
}

void TcpServer::send_part(ClientId client, Bytes part) {
    listener_->send_deferred(client, part, TcpConnection::Piece::early);
}

void TcpServer::disconnect(ClientId client) {
    listener_->disconnect(client);
}

io::Endpoint TcpServer::endpoint() const {
    return listener_->endpoint();
}

std::vector<Client> TcpServer::clients() const {
    return listener_->clients();
}

std::size_t TcpServer::client_count() const {
    return listener_->client_count();
}

std::string explain_listen_error(const std::string& address, std::uint16_t port,
                                 std::error_code error) {
    auto cause = error.message();
    if (error == std::errc::address_in_use) {
        cause = "the port is taken by another server or program";
    } else if (error == std::errc::permission_denied) {
        cause = "a port below 1024 needs the capability CAP_NET_BIND_SERVICE; grant it with "
                "setcap, or use a higher port";
    } else if (error == std::errc::address_not_available) {
        cause = "this machine has no such address";
    } else if (!address.empty() && !io::parse_ip_address(address)) {
        cause = "that is not an IP address";
    }
    return fmt::format("cannot listen on {}:{}: {}", address.empty() ? "0.0.0.0" : address, port,
                       cause);
}

} // namespace takt::modbus
