// The I/O thread goes on while a name server or a serial driver blocks. This file stands in for the
// C library's getaddrinfo, so that no name server is asked.
#include "base/descriptor.hpp"
#include "host/wait_until.hpp"
#include "io/host_lookup.hpp"
#include "io/serial_port.hpp"
#include "io/tcp_client.hpp"

#include <gtest/gtest.h>

#include <arpa/inet.h>
#include <netdb.h>

#include <atomic>
#include <map>
#include <thread>

namespace takt::io {
namespace {

using namespace std::chrono_literals;

enum class NameServer { answers, fails, knows_no_such_name, hangs };

std::atomic<NameServer> name_server{NameServer::answers};
std::atomic<int> lookups_under_way{0};

struct Answer {
    addrinfo info{};
    sockaddr_in address{};
};

} // namespace
} // namespace takt::io

extern "C" int getaddrinfo(const char* /*name*/, const char* service, const addrinfo* hints,
                           addrinfo** result) {
    using namespace takt::io;
    if ((hints->ai_flags & AI_NUMERICHOST) == 0) {
        ++lookups_under_way;
        while (name_server == NameServer::hangs) {
            std::this_thread::sleep_for(1ms);
        }
        --lookups_under_way;
        if (name_server != NameServer::answers) {
            return name_server == NameServer::fails ? EAI_AGAIN : EAI_NONAME;
        }
    }

    auto* answer = new Answer;
    answer->address = {
        AF_INET, htons(static_cast<std::uint16_t>(std::stoi(service))), {htonl(INADDR_LOOPBACK)}};
    answer->info.ai_addr = reinterpret_cast<sockaddr*>(&answer->address);
    answer->info.ai_addrlen = sizeof answer->address;
    *result = &answer->info;
    return 0;
}

extern "C" void freeaddrinfo(addrinfo* info) noexcept {
    delete reinterpret_cast<takt::io::Answer*>(info);
}

namespace takt::io {
namespace {

class SlowNames : public testing::Test {
protected:
    void TearDown() override {
        thread.call([&] { lookups.clear(); });
        name_server = NameServer::answers;
        EXPECT_TRUE(test::wait_until([] { return lookups_under_way == 0; }));
    }

    /// "found", or the problem.
    std::string look_up(const std::string& host, Clock::duration timeout = 1min) {
        std::string outcome;
        thread.call([&] {
            auto& lookup = lookups.try_emplace(host, thread, TcpSettings{host}).first->second;
            lookup.start(timeout, [&](const HostLookup::Result& result) {
                outcome = result.addresses.empty() ? result.problem : "found";
            });
        });

        EXPECT_TRUE(test::wait_until([&] {
            bool has_come = false;
            thread.call([&] { has_come = !outcome.empty(); });
            return has_come;
        }));
        return outcome;
    }

    IoThread thread;
    std::map<std::string, HostLookup> lookups;
};

TEST_F(SlowNames, ALookupThatHangsHoldsUpNoOtherHostAndIsNotRepeated) {
    name_server = NameServer::hangs;
    EXPECT_EQ(look_up("plc.test", 10ms), "the name server does not answer");
    EXPECT_EQ(look_up("plc.test", 10ms), "the name server does not answer");
    EXPECT_EQ(look_up("127.0.0.1"), "found");
    EXPECT_TRUE(test::wait_until([] { return lookups_under_way == 1; }));
}

TEST_F(SlowNames, AKnownHostIsFoundWhileTheNameServerIsGoneButNotOnceItsNameIsWithdrawn) {
    EXPECT_EQ(look_up("plc.test"), "found");
    for (const auto trouble : {NameServer::fails, NameServer::hangs}) {
        name_server = trouble;
        EXPECT_EQ(look_up("plc.test"), "found");
    }

    name_server = NameServer::knows_no_such_name;
    EXPECT_TRUE(test::wait_until([&] { return look_up("plc.test") != "found"; }));
}

struct LoopbackListener {
    LoopbackListener() {
        socklen_t size = sizeof address;
        EXPECT_TRUE(bind(descriptor.get(), generic(), size) == 0 &&
                    listen(descriptor.get(), 1) == 0 &&
                    getsockname(descriptor.get(), generic(), &size) == 0);
    }

    sockaddr* generic() { return reinterpret_cast<sockaddr*>(&address); }

    Descriptor descriptor{socket(AF_INET, SOCK_STREAM, 0)};
    sockaddr_in address{AF_INET, 0, {htonl(INADDR_LOOPBACK)}};
};

/// A socket with unsent data lingers in `close`, as a wedged serial port does.
TEST(SerialPort, IsClosedWithoutHoldingUpTheIoThread) {
    LoopbackListener listener;

    const int wedged = socket(AF_INET, SOCK_STREAM, 0);
    ASSERT_EQ(connect(wedged, listener.generic(), sizeof listener.address), 0);
    const linger for_an_hour{1, 3600};
    setsockopt(wedged, SOL_SOCKET, SO_LINGER, &for_an_hour, sizeof for_an_hour);
    const std::string block(1 << 16, 'x');
    while (send(wedged, block.data(), block.size(), MSG_DONTWAIT) > 0) {
    }

    IoThread thread;
    std::optional<SerialPort> port;
    std::atomic<bool> is_open = false;
    thread.call([&] {
        port.emplace(thread, SerialSettings{}, PortEvents{.opened = [&](auto&) { is_open = true; }},
                     [wedged] { return OpenedDevice{wedged}; });
    });
    ASSERT_TRUE(test::wait_until([&] { return is_open.load(); }));

    std::atomic<bool> has_returned = false;
    thread.post([&] {
        port.reset();
        has_returned = true;
    });
    EXPECT_TRUE(test::wait_until([&] { return has_returned.load(); }));

    // This ends the wait in `close`.
    shutdown(listener.descriptor.get(), SHUT_RDWR);
}

TEST(TcpClient, ResetsAConnectionWithAnUnansweredRequestSoThatNothingMoreIsDelivered) {
    LoopbackListener listener;

    for (const bool has_asked : {true, false}) {
        IoThread thread;
        std::optional<TcpClient> client;
        std::atomic<bool> is_open = false;
        thread.call([&] {
            client.emplace(thread, TcpSettings{"127.0.0.1", ntohs(listener.address.sin_port)},
                           PortEvents{.opened = [&](auto&) { is_open = true; }});
            client->connect(1min);
        });
        const Descriptor device{accept(listener.descriptor.get(), nullptr, nullptr)};
        ASSERT_TRUE(test::wait_until([&] { return is_open.load(); }));

        std::array<std::uint8_t, 1> byte{};
        if (has_asked) {
            thread.call([&] { client->write(byte); });
            ASSERT_EQ(recv(device.get(), byte.data(), 1, 0), 1);
        }
        thread.call([&] { client.reset(); });
        EXPECT_EQ(recv(device.get(), byte.data(), 1, 0), has_asked ? -1 : 0);
    }
}

} // namespace
} // namespace takt::io
