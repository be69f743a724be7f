#include "modbus/transport/tcp_server.hpp"

#include "host/allocations.hpp"
#include "modbus/protocol/server.hpp"
#include "wire/hex.hpp"
#include "wire/peer.hpp"
#include "wire/table_model.hpp"

#include <gtest/gtest.h>

#include <sys/resource.h>
#include <sys/socket.h>
#include <unistd.h>

#include <deque>
#include <thread>

namespace takt::io {
namespace {

using namespace std::chrono_literals;
using modbus::Framing;
using test::framed;
using test::TcpPeer;

constexpr const char* read_one = "03 00 00 00 01";
constexpr const char* one_zero = "03 02 00 00";

class TcpServing : public testing::Test, public modbus::ClientHandler, public modbus::Responder {
protected:
    // Not in the destructor, where the I/O thread could call a fixture that is half gone.
    void TearDown() override {
        thread.call([&] { tcp.reset(); });
    }

    void start(Framing framing = Framing::tcp, const modbus::TcpServer::Limits& limits = {}) {
        thread.call([&] {
            tcp.emplace(thread, framing, *this);
            ASSERT_FALSE(tcp->listen("127.0.0.1", 0));
            tcp->set_limits(limits);
            tcp->start();
            port = tcp->endpoint().port;
        });
    }

    /// Waits for a condition on what the I/O thread owns.
    bool eventually(const std::function<bool()>& condition) {
        return test::wait_until([&] {
            bool holds = false;
            thread.call([&] { holds = condition(); });
            return holds;
        });
    }

    Admission admit(const modbus::Client&) override {
        return {tcp->clients().size() < places ? this : nullptr};
    }

    void disconnected(const modbus::Client&, modbus::CloseReason why) override {
        close_reasons.push_back(why);
    }

    std::optional<modbus::Pdu> answer(const modbus::Frame& request,
                                      modbus::ClientId client) override {
        ++requests;
        if (request.unit == slow_unit) {
            waiting = client;
            return std::nullopt;
        }
        return core.answer(request.pdu.bytes());
    }

    static constexpr std::uint8_t slow_unit = 99;

    test::TableModel model{200};
    modbus::Server core{model};
    std::size_t places = 1000;
    std::size_t requests = 0;
    modbus::ClientId waiting = 0;
    std::vector<modbus::CloseReason> close_reasons;
    std::uint16_t port = 0;
    IoThread thread;
    std::optional<modbus::TcpServer> tcp;
};

class TcpServingInEachFraming : public TcpServing, public testing::WithParamInterface<Framing> {};

TEST_P(TcpServingInEachFraming, ARequestSplitAtAnyByteGetsItsReply) {
    start(GetParam());
    const TcpPeer client{port};
    TcpPeer bystander{port};
    const auto request = framed(GetParam(), 1, "10 00 01 00 02 04 01 02 03 04", 7);
    const auto reply = framed(GetParam(), 1, "10 00 01 00 02", 7);
    const auto nudge = framed(GetParam(), 1, "07");

    for (std::size_t cut = 3; cut < request.size(); cut += 3) {
        client.send(request.substr(0, cut));

        // By the time that this is answered, the server has read the first piece.
        bystander.exchange(nudge, framed(GetParam(), 1, "07 00"));
        EXPECT_EQ(client.exchange(request.substr(cut), reply), reply);
    }
}

TEST_P(TcpServingInEachFraming, HundredsInOneSegmentAreAnsweredInOrder) {
    start(GetParam());
    std::string requests_sent;
    std::string replies;
    for (std::uint16_t i = 0; i < 400; ++i) {
        const auto unit = static_cast<std::uint8_t>(i % 50);
        requests_sent += " " + framed(GetParam(), unit, "03 00 00 00 7D", i);
        replies += " " + framed(GetParam(), unit, "03 FA" + test::repeated(250), i);
    }
    EXPECT_TRUE(" " + TcpPeer{port}.exchange(requests_sent, replies) == replies);
}

INSTANTIATE_TEST_SUITE_P(, TcpServingInEachFraming, testing::Values(Framing::tcp, Framing::rtu));

TEST_F(TcpServing, AMalformedFrameEndsItsOwnConnectionAndWritesNothing) {
    start();
    TcpPeer bystander{port};
    for (const auto* frame : {"00 01 00 01 00 06 01 06 00 00 00 01", "00 01 00 00 00 00",
                              "00 01 00 00 00 01 01", "00 01 00 00 FF FF 01 06 00 00 00 01"}) {
        const TcpPeer client{port};
        const auto reply = framed(Framing::tcp, 1, one_zero);
        EXPECT_EQ(client.exchange(framed(Framing::tcp, 1, read_one) + " " + frame, reply), reply);
        EXPECT_TRUE(client.is_closed_by_server()) << frame;
        EXPECT_EQ(bystander.ask(read_one), one_zero);
    }
}

TEST_F(TcpServing, SilentHalfSentAndDeafClientsHoldUpNobodyAndTakeNoMemory) {
    start();
    const TcpPeer silent{port};
    const TcpPeer half_sent{port};
    const TcpPeer deaf{port};
    TcpPeer working{port};
    half_sent.send("00 01 00 00 00 06 01");
    EXPECT_EQ(working.ask(read_one), one_zero);

    std::size_t allocations = 0;
    thread.call([&] { allocations = test::allocations_of_this_thread(); });

    const auto flood =
        test::from_hex(test::repeated(100, framed(Framing::tcp, 1, "03 00 00 00 7D")));
    std::size_t sent = 0;
    for (ssize_t more = 0; more >= 0 && sent < 100'000'000;
         sent += static_cast<std::size_t>(std::max<ssize_t>(more, 0))) {
        const auto from = sent % flood.size();
        more = ::send(deaf.descriptor(), &flood[from], flood.size() - from, MSG_DONTWAIT);
    }
    for (int i = 0; i < 1000; ++i) {
        ASSERT_EQ(working.ask(read_one), one_zero);
    }

    thread.call([&] {
        EXPECT_LT(requests, sent / 12);
        EXPECT_LT(test::allocations_of_this_thread() - allocations, 100U);
    });

    const auto reply = framed(Framing::tcp, 1, "03 FA" + test::repeated(250));
    for (int i = 0; i < 2000; ++i) {
        ASSERT_EQ(deaf.receive(259), reply);
    }
}

TEST_F(TcpServing, WhenFullTheClientThatHasBeenIdleLongestGoes) {
    start();
    std::deque<TcpPeer> clients;
    for (int i = 0; i < 256; ++i) {
        ASSERT_EQ(clients.emplace_back(port).ask(read_one), one_zero);
    }
    clients[0].ask(read_one);

    EXPECT_EQ(TcpPeer{port}.ask(read_one), one_zero);
    EXPECT_TRUE(clients[1].is_closed_by_server());
    EXPECT_EQ(clients[0].ask(read_one), one_zero);
    EXPECT_EQ(clients[2].ask(read_one), one_zero);
}

TEST_F(TcpServing, AnIdleClientIsDropped) {
    start(Framing::tcp, {.idle = 30ms});
    EXPECT_TRUE(TcpPeer{port}.is_closed_by_server());
    EXPECT_TRUE(
        eventually([&] { return close_reasons == std::vector{modbus::CloseReason::idle}; }));
}

TEST_F(TcpServing, AClientThatReconnectsAtOnceFindsItsPlaceFree) {
    places = 1;
    start();
    for (int i = 0; i < 200; ++i) {
        ASSERT_EQ(TcpPeer{port}.ask(read_one), one_zero);
    }

    TcpPeer holder{port};
    holder.ask(read_one);
    EXPECT_TRUE(TcpPeer{port}.is_closed_by_server());
    holder.abort();
    EXPECT_TRUE(eventually([&] { return close_reasons.back() == modbus::CloseReason::reset; }));
}

TEST_F(TcpServing, ALateReplyKeepsItsPlaceInTheOrderAndDelaysNoOtherClient) {
    start();
    const TcpPeer client{port};
    client.send(framed(Framing::tcp, slow_unit, "07", 1) + " " + framed(Framing::tcp, 1, "07", 2));
    ASSERT_TRUE(eventually([&] { return waiting != 0; }));
    EXPECT_EQ(TcpPeer{port}.ask(read_one), one_zero);

    const auto late = framed(Framing::tcp, slow_unit, "07 55", 1);
    thread.call([&] { tcp->finish(waiting, test::from_hex(late)); });
    EXPECT_EQ(client.receive(18), late + " " + framed(Framing::tcp, 1, "07 00", 2));
}

TEST_F(TcpServing, RunningOutOfDescriptorsNeitherSpinsNorEndsTheListener) {
#ifdef TAKT_SANITIZED
    GTEST_SKIP() << "the sanitizer's check of virtual calls needs descriptors of its own";
#endif
    start();
    TcpPeer served{port};
    served.ask(read_one);

    const auto cpu_time = [&] {
        timespec time{};
        thread.call([&] { ::clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time); });
        return std::chrono::seconds{time.tv_sec} + std::chrono::nanoseconds{time.tv_nsec};
    };
    const auto before = cpu_time();

    // This leaves one descriptor, which the client takes.
    rlimit normal{};
    ::getrlimit(RLIMIT_NOFILE, &normal);
    const int lowest_free = ::dup(0);
    ::close(lowest_free);
    const rlimit tight{static_cast<rlim_t>(lowest_free) + 1, normal.rlim_max};

    std::optional<TcpPeer> queued;
    thread.call([&] {
        queued.emplace(port);
        ::setrlimit(RLIMIT_NOFILE, &tight);
    });
    std::this_thread::sleep_for(300ms);
    EXPECT_EQ(served.ask(read_one), one_zero);
    ::setrlimit(RLIMIT_NOFILE, &normal);

    EXPECT_LT(cpu_time() - before, 50ms);
    EXPECT_EQ(queued->ask(read_one), one_zero);
}

TEST_F(TcpServing, SaysWhyItCannotListen) {
    start();
    thread.call([&] {
        modbus::TcpServer second{thread, Framing::tcp, *this};
        EXPECT_EQ(modbus::explain_listen_error("127.0.0.1", 502, second.listen("127.0.0.1", port)),
                  "cannot listen on 127.0.0.1:502: the port is taken by another server or program");
        EXPECT_EQ(modbus::explain_listen_error("plc", 502, second.listen("plc", 0)),
                  "cannot listen on plc:502: that is not an IP address");
    });
}

TEST(AllowList, LetsInItsAddressesAndNetworksAlone) {
    const std::tuple<const char*, const char*, bool> cases[] = {
        {"", "192.0.2.1", true},
        {"192.0.2.1, 192.0.2.7", "192.0.2.7", true},
        {"192.0.2.1", "192.0.2.10", false},
        {"192.0.2.0/25", "192.0.2.127", true},
        {"192.0.2.0/25", "192.0.2.128", false},
        {"0.0.0.0/0", "2001:db8::1", false},
        {"2001:db8::/32", "2001:db8::1", true},
        {"192.0.2.1 192.0.2.0/33", "192.0.2.1", false},
        {"192.0.2.0/", "192.0.2.1", false},
        {"hmi", "192.0.2.1", false},
    };
    for (const auto& [list, address, allowed] : cases) {
        EXPECT_EQ(AllowList{list}.allows(*parse_ip_address(address)), allowed) << list;
    }
}

} // namespace
} // namespace takt::io
