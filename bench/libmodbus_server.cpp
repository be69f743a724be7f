// The baseline for serving:  libmodbus_server PORT
//
// One thread answers any number of clients on loopback, in the way that libmodbus is meant to be
// used.
#include <modbus.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <unistd.h>

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <vector>

int main(int argc, char** argv) {
    modbus_t* context = argc == 2 ? modbus_new_tcp("127.0.0.1", std::atoi(argv[1])) : nullptr;
    int listener = context ? modbus_tcp_listen(context, 64) : -1;
    if (listener < 0) {
        std::perror("libmodbus_server PORT");
        return 1;
    }

    modbus_mapping_t* tables = modbus_mapping_new(2048, 0, 15000, 0);
    std::vector<pollfd> sockets{{listener, POLLIN, 0}};
    while (poll(sockets.data(), sockets.size(), -1) > 0) {
        for (std::size_t i = sockets.size() - 1; i > 0; --i) {
            if (sockets[i].revents == 0) {
                continue;
            }

            std::uint8_t request[MODBUS_TCP_MAX_ADU_LENGTH];
            modbus_set_socket(context, sockets[i].fd);
            if (const int size = modbus_receive(context, request); size > 0) {
                modbus_reply(context, request, size, tables);
            } else if (size < 0) {
                close(sockets[i].fd);
                sockets.erase(sockets.begin() + static_cast<std::ptrdiff_t>(i));
            }
        }
        if (sockets.front().revents != 0) {
            // Without TCP_NODELAY, replies to requests in flight would wait for each other's
            // acknowledgement.
            const int on = 1;
            sockets.push_back({modbus_tcp_accept(context, &listener), POLLIN, 0});
            setsockopt(sockets.back().fd, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
        }
    }
}
