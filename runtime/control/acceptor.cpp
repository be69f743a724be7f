#include "control/acceptor.hpp"

#include <pthread.h>

#include <algorithm>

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
        remove_finished();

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

void Acceptor::remove_finished() {
    clients_.remove_if([](const Client& client) { return client.finished.load(); });
}

// The dropped client's thread is not joined here, since it may be busy with a long request.
void Acceptor::drop_oldest() {
    if (std::ranges::count(clients_, false, &Client::dropped) >=
        static_cast<std::ptrdiff_t>(options_.max_clients)) {
        auto& oldest = *std::ranges::find(clients_, false, &Client::dropped);
        shutdown(oldest.socket.get(), SHUT_RD);
        oldest.dropped = true;
    }

    // The number of threads stays bounded. Any one that finishes makes room.
    while (clients_.size() >= 4 * options_.max_clients) {
        std::this_thread::sleep_for(std::chrono::milliseconds{1});
        remove_finished();
    }
}

void Acceptor::admit(Descriptor socket, const SocketAddress& peer) {
    if (clients_.size() >= options_.max_clients) {
        if (options_.when_full == WhenFull::reject_new) {
            const auto reply = options_.busy_reply;
            send(socket.get(), reply.data(), reply.size(), MSG_NOSIGNAL);
            return;
        }
        drop_oldest();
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
