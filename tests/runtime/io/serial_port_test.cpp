#include "io/serial_port.hpp"

#include "wire/hex.hpp"
#include "wire/peer.hpp"

#include <gtest/gtest.h>

namespace takt::io {
namespace {

/// A port that dozes after whatever it receives.
class DozingPort : public testing::Test {
protected:
    void TearDown() override {
        thread.call([&] { port.reset(); });
    }

    void start(Clock::duration doze) {
        PortEvents events{.opened = [this](const auto&) { news = "open"; },
                          .received =
                              [this, doze](modbus::Bytes bytes) {
                                  news += " " + test::to_hex(bytes);
                                  port->doze_until(Clock::now() + doze);
                              },
                          .lost = [this](const auto& cause) { news = cause; }};
        thread.call([&] { port.emplace(thread, SerialSettings{adapter.path()}, events); });
        ASSERT_TRUE(news_is("open"));

        adapter.send("01");
        ASSERT_TRUE(news_is("open 01"));
    }

    bool news_is(std::string_view expected) {
        return test::wait_until([&] {
            bool holds = false;
            thread.call([&] { holds = news == expected; });
            return holds;
        });
    }

    test::PtyPeer adapter;
    IoThread thread;
    std::optional<SerialPort> port;
    std::string news;
};

TEST_F(DozingPort, DeliversWhatArrivedMeanwhile) {
    start(std::chrono::milliseconds{50});
    adapter.send("02 03");
    EXPECT_TRUE(news_is("open 01 02 03"));
}

TEST_F(DozingPort, WritesAndGivesTheDeviceUpAsIfAwake) {
    start(std::chrono::hours{1});
    thread.call([&] { EXPECT_TRUE(port->write(test::from_hex("AA"))); });
    EXPECT_EQ(adapter.receive(1), "AA");

    start({});
}

} // namespace
} // namespace takt::io
