// Reads 125 registers from a server on loopback as fast as it answers, and prints the replies a
// second:  modbus_load PORT CLIENTS IN_FLIGHT SECONDS
#include <arpa/inet.h>
#include <netinet/tcp.h>
#include <unistd.h>

#include <chrono>
#include <cstdio>
#include <future>
#include <stdexcept>
#include <string>
#include <vector>

namespace {

using namespace std::string_view_literals;

constexpr auto request = "\x00\x01\x00\x00\x00\x06\x01\x03\x00\x00\x00\x7D"sv;
constexpr auto reply_header = "\x00\x01\x00\x00\x00\xFD\x01\x03\xFA"sv;
constexpr std::size_t reply_size = reply_header.size() + 250;

void require(bool holds, const char* what) {
    if (!holds) {
        throw std::runtime_error{what};
    }
}

int connect_to(std::uint16_t port) {
    const sockaddr_in address{AF_INET, htons(port), {htonl(INADDR_LOOPBACK)}};
    const int client = socket(AF_INET, SOCK_STREAM, 0);
    const int on = 1;
    const timeval timeout{5, 0};
    setsockopt(client, SOL_SOCKET, SO_RCVTIMEO, &timeout, sizeof timeout);
    setsockopt(client, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
    require(connect(client, reinterpret_cast<const sockaddr*>(&address), sizeof address) == 0,
            "cannot connect");
    return client;
}

void send_requests(int client, std::size_t count) {
    std::string batch;
    for (std::size_t i = 0; i < count; ++i) {
        batch += request;
    }
    require(count == 0 || write(client, batch.data(), batch.size()) == std::ssize(batch),
            "cannot send");
}

/// Takes what has arrived, and returns how many replies that completes.
std::size_t take_replies(int client, std::string& pending) {
    char buffer[1 << 14];
    const auto size = read(client, buffer, sizeof buffer);
    require(size > 0, "the server does not answer");
    pending.append(buffer, static_cast<std::size_t>(size));

    const auto count = pending.size() / reply_size;
    for (std::size_t i = 0; i < count; ++i) {
        require(std::string_view{pending}.substr(i * reply_size).starts_with(reply_header),
                "wrong reply");
    }
    pending.erase(0, count * reply_size);
    return count;
}

/// One client, which keeps `in_flight` requests unanswered. Returns how many replies it has had.
std::size_t run_client(std::uint16_t port, std::size_t in_flight,
                       std::chrono::duration<double> duration) {
    const int client = connect_to(port);
    const auto end = std::chrono::steady_clock::now() + duration;

    std::string pending;
    std::size_t replies = 0;
    for (auto due = in_flight; std::chrono::steady_clock::now() < end; replies += due) {
        send_requests(client, due);
        due = take_replies(client, pending);
    }
    close(client);
    return replies;
}

} // namespace

int main(int argc, char** argv) try {
    require(argc == 5, "usage: modbus_load PORT CLIENTS IN_FLIGHT SECONDS");
    const auto port = static_cast<std::uint16_t>(std::stoul(argv[1]));
    const std::chrono::duration<double> duration{std::stod(argv[4])};

    // Each client has its own thread, because a single thread would be slower than the server.
    std::vector<std::future<std::size_t>> clients(std::stoul(argv[2]));
    for (auto& client : clients) {
        client = std::async(std::launch::async, run_client, port, std::stoul(argv[3]), duration);
    }

    std::size_t replies = 0;
    for (auto& client : clients) {
        replies += client.get();
    }
    std::printf("%.0f\n", static_cast<double>(replies) / duration.count());
} catch (const std::exception& error) {
    std::fprintf(stderr, "modbus_load: %s\n", error.what());
    return 1;
}
