#include "control/acceptor.hpp"

#include <pthread.h>

namespace takt::control {

Acceptor::Acceptor(Descriptor listener, Options options, Serve serve)
    : listener_{std::move(listener)},
      options_{std::move(options)},
      serve_{std::move(serve)},
      thread_{[this](const std::stop_token& stop) { run(stop); }} {}

Acceptor::~Acceptor() {
    // Shutting the listener down makes the blocked `accept4` return.
    thread_.request_stop();
    shutdown(listener_.get(), SHUT_RDWR);
}

void Acceptor::run(const std::stop_token& stop) {
    pthread_setname_np(pthread_self(), options_.thread_name);
    options_.prepare_thread();

    const int flags = SOCK_CLOEXEC | (options_.non_blocking ? SOCK_NONBLOCK : 0);
    while (!stop.stop_requested()) {
        SocketAddress peer;
        Descriptor socket{accept4(listener_.get(), peer.data(), &peer.size, flags)};
        clients_.remove_if([](const Client& client) { return client.finished.load(); });

        if (socket) {
            admit(std::move(socket), peer);
        } else if (!stop.stop_requested()) {
            std::this_thread::sleep_for(options_.retry_delay);
        }
    }

    for (const auto& client : clients_) {
        shutdown(client.socket.get(), options_.on_stop == OnStop::disconnect ? SHUT_RDWR : SHUT_RD);
    }
    clients_.clear();
}

void Acceptor::admit(Descriptor socket, const SocketAddress& peer) {
    if (clients_.size() >= options_.max_clients) {
        if (options_.when_full == WhenFull::reject_new) {
            const auto reply = options_.busy_reply;
            send(socket.get(), reply.data(), reply.size(), MSG_NOSIGNAL);
            return;
        }
        shutdown(clients_.front().socket.get(), SHUT_RD);
        clients_.pop_front();
    }

    auto& client = clients_.emplace_back(std::move(socket));
    const auto serve_client = [this, &client, peer] {
        serve_(client.socket, peer);
        shutdown(client.socket.get(), SHUT_RDWR);
        client.finished = true;
    };

    try {
        client.thread = std::jthread{serve_client};
    } catch (const std::system_error& error) {
        // The client can try again, and the PLC must keep running.
        options_.on_thread_error(error);
        clients_.pop_back();
    }
}

} // namespace takt::control
