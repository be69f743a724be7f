#include "modbus/transport/serial_server.hpp"

#include "host/temp_folder.hpp"
#include "modbus/protocol/server.hpp"
#include "wire/hex.hpp"
#include "wire/peer.hpp"
#include "wire/table_model.hpp"

#include <gtest/gtest.h>

#include <unistd.h>

namespace takt::io {
namespace {

using modbus::Framing;
using test::framed;

/// Unit 1, on an adapter that can be plugged in and out.
class SerialServing : public testing::Test, public modbus::SerialResponder {
protected:
    // Not in the destructor, where the I/O thread could call a fixture that is half gone.
    void TearDown() override {
        thread.call([&] { server.reset(); });
    }

    void start(Framing framing = Framing::rtu) {
        thread.call([&] { server.emplace(thread, settings, framing, *this); });
    }

    void plug_in() {
        adapter.emplace();
        ASSERT_EQ(::symlink(adapter->path().c_str(), settings.device.c_str()), 0);
    }

    void unplug() {
        ::unlink(settings.device.c_str());
        adapter.reset();
    }

    bool latest_event_is(std::string_view start) {
        return test::wait_until([&] {
            bool holds = false;
            thread.call([&] { holds = latest_event.starts_with(start); });
            return holds;
        });
    }

    void expect_reply(Framing framing, const std::string& before, const char* request,
                      const char* reply) {
        const auto expected = framed(framing, 1, reply);
        EXPECT_EQ(adapter->exchange(before + " " + framed(framing, 1, request), expected),
                  expected);
    }

    bool serves(std::uint8_t unit) const override { return unit == 1; }
    void opened(const std::string& warning) override { latest_event = "open: " + warning; }
    void lost(const std::string& cause) override { latest_event = cause; }
    void bad_frame() override { core.note_bad_frame(); }

    std::optional<modbus::Pdu> answer(const modbus::Frame& request, modbus::ClientId) override {
        return core.answer(request.pdu.bytes(), request.unit == 0 ? modbus::Addressing::broadcast
                                                                  : modbus::Addressing::unicast);
    }

    test::TempFolder folder;
    SerialSettings settings{.device = folder / "ttyUSB0", .baud = 14400, .parity = Parity::odd};
    std::optional<test::PtyPeer> adapter;
    test::TableModel model{10};
    modbus::Server core{model};
    std::string latest_event;
    IoThread thread;
    std::optional<modbus::SerialServer> server;
};

class SerialServingInEachFraming : public SerialServing,
                                   public testing::WithParamInterface<Framing> {};

TEST_P(SerialServingInEachFraming, AnswersOnlyWhatIsMeantForIt) {
    const auto framing = GetParam();
    plug_in();
    start(framing);
    ASSERT_TRUE(latest_event_is("open"));

    const auto to_absent_neighbour = framed(framing, 2, "03 00 00 00 01");
    expect_reply(framing, to_absent_neighbour, "03 00 00 00 01", "03 02 00 00");

    const auto broadcast = framed(framing, 0, "06 00 00 00 07");
    expect_reply(framing, broadcast, "03 00 00 00 01", "03 02 00 07");

    const auto cut_short = framed(framing, 1, "10 00 00 00 09 12" + test::repeated(18));
    expect_reply(framing, cut_short.substr(0, 24), "08 00 0C 00 00", "08 00 0C 00 01");
    expect_reply(framing, "", "10 00 00 00 02 04 00 01", "90 03");
}

INSTANTIATE_TEST_SUITE_P(, SerialServingInEachFraming,
                         testing::Values(Framing::rtu, Framing::ascii));

TEST_F(SerialServing, DoesNotTakeItsOwnEchoForARequest) {
    settings.echo = true;
    plug_in();
    start();
    ASSERT_TRUE(latest_event_is("open"));

    expect_reply(Framing::rtu, "", "06 00 00 00 07", "06 00 00 00 07");
    expect_reply(Framing::rtu, framed(Framing::rtu, 1, "06 00 00 00 07"), "0B", "0B 00 00 00 01");
}

TEST_F(SerialServing, OpensAnAdapterWheneverItIsPluggedIn) {
    start();
    for (int round = 0; round < 2; ++round) {
        ASSERT_TRUE(latest_event_is("No such file"));
        plug_in();
        ASSERT_TRUE(latest_event_is("open"));
        expect_reply(Framing::rtu, "", "07", "07 00");
        unplug();
    }
}

TEST_F(SerialServing, HasThePortToItselfUntilItCloses) {
    plug_in();
    start();
    ASSERT_TRUE(latest_event_is("open"));
    EXPECT_EQ(open_serial_device(settings).problem, "another link or program is using it");

    thread.call([&] { server.reset(); });
    const auto device = open_serial_device(settings);
    EXPECT_EQ(device.problem, "");
    ::close(device.descriptor);
}

TEST_F(SerialServing, ReportsThatRs485WasRefusedAndWorksOn) {
    settings.rs485 = true;
    plug_in();
    start();
    ASSERT_TRUE(latest_event_is("open: the driver refused RS-485 mode"));
    expect_reply(Framing::rtu, "", "07", "07 00");
}

TEST_F(SerialServing, RefusesAFileThatIsNoSerialPort) {
    folder.write("ttyUSB0", "");
    start();
    EXPECT_TRUE(latest_event_is("it is not a serial port"));
}

} // namespace
} // namespace takt::io
