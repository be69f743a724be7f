// What all four kinds of server do when their address comes late, and when the scan hangs.
#include "host/free_port.hpp"
#include "io/io_thread.hpp"
#include "modbus/driver.hpp"
#include "served_plc.hpp"
#include "wire/peer.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <arpa/inet.h>
#include <fcntl.h>
#include <net/if.h>
#include <sched.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <cstring>

namespace takt::test {
namespace {

/// A project with the three server blocks, and a port for `--modbus`.
struct EveryServer {
    PtyPeer line;
    std::uint16_t cp2e = free_port();
    std::uint16_t server = free_port();
    std::uint16_t gateway = free_port();
    std::uint16_t option = free_port();

    std::string elements =
        "<serial name='Line' timeout='20ms' retries='0' device='" + line.path() + "'/>";
    std::string task = block("Hmi", "ModTcpServer", "Execute='W0.00' LocalTcpPortNo='PORT'", cp2e) +
                       block("Scada", "ModbusServer", "Port='PORT'", server) +
                       block("Gate", "ModbusGateway", "Port='PORT' Link='Line'", gateway);
};

/// Moves this thread, and the threads that it starts, to a network of their own for a while.
class PrivateLoopback {
public:
    PrivateLoopback() : is_entered_{original_ >= 0 && ::unshare(CLONE_NEWNET) == 0} {}
    PrivateLoopback(const PrivateLoopback&) = delete;
    PrivateLoopback& operator=(const PrivateLoopback&) = delete;

    ~PrivateLoopback() {
        if (is_entered_) {
            ::setns(original_, CLONE_NEWNET);
        }
        ::close(original_);
    }

    bool is_entered() const { return is_entered_; }

    /// Brings the loopback interface up, with this one address.
    void set_address(const char* address) const {
        ASSERT_TRUE(is_entered_);
        ifreq up{};
        up.ifr_flags = IFF_UP;
        configure(SIOCSIFFLAGS, up);
        configure(SIOCSIFADDR, request_with(address));
        configure(SIOCSIFNETMASK, request_with("255.255.255.255"));
    }

private:
    static ifreq request_with(const char* text) {
        sockaddr_in address{};
        address.sin_family = AF_INET;
        ::inet_pton(AF_INET, text, &address.sin_addr);

        ifreq request{};
        std::memcpy(&request.ifr_addr, &address, sizeof address);
        return request;
    }

    static void configure(unsigned long command, ifreq request) {
        std::memcpy(request.ifr_name, "lo", 3);
        const int socket = ::socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0);
        EXPECT_EQ(::ioctl(socket, command, &request), 0);
        ::close(socket);
    }

    int original_ = ::open("/proc/thread-self/ns/net", O_RDONLY | O_CLOEXEC);
    bool is_entered_;
};

TEST(EveryServer, NamesAMissingAddressAndOpensWhenItComes) {
    const EveryServer project;
    const PrivateLoopback network;
    if (!network.is_entered()) {
        GTEST_SKIP() << "a network namespace needs CAP_SYS_ADMIN";
    }
    network.set_address("127.9.9.9");

    ServedPlc plc{project.elements, project.task, {.option_port = project.option}};
    plc.scan({{"W0.00", "1"}});
    plc.expect_soon("Hmi.TcpErrorCode=261 Hmi.ENO=0 Scada.ErrorCode=261 Gate.ErrorCode=261");
    for (const auto* name : {"Hmi", "Scada", "Gate", "--modbus"}) {
        EXPECT_EQ(plc.server_status(name).state, "error") << name;
        EXPECT_THAT(plc.server_status(name).error, testing::HasSubstr("no such address")) << name;
    }

    // Giving up on a port that never opened starts no guard.
    plc.scan({{"W0.00", "0"}});
    plc.scan({{"W0.00", "1"}});
    plc.expect_soon("Hmi.TcpErrorCode=261");

    network.set_address("127.0.0.1");
    plc.expect_soon("Hmi.ENO=1 Hmi.TCP_Error=0 Scada.Active=1 Gate.Active=1");
    for (const auto port : {project.cp2e, project.server, project.option}) {
        EXPECT_EQ(TcpPeer{port}.ask("03 00 00 00 01"), "03 02 00 00");
    }
    EXPECT_EQ(TcpPeer{project.gateway}.ask("03 00 00 00 01"), "83 0B");
}

/// The Modbus driver, with a way to tell its instance that the scan hangs.
class StallableDriver final : public io::Driver {
public:
    explicit StallableDriver(std::uint16_t option_port)
        : driver_{modbus::make_driver({option_port})} {}

    std::string_view name() const override { return driver_->name(); }

    void declare_elements(FormatExtensions& extensions) const override {
        driver_->declare_elements(extensions);
    }

    void declare_blocks(Project& project, Diagnostics& diagnostics) const override {
        driver_->declare_blocks(project, diagnostics);
    }

    std::unique_ptr<io::DriverInstance> instantiate(const io::Context& context) const override {
        auto instance = driver_->instantiate(context);
        instance_ = instance.get();
        thread_ = context.thread;
        return instance;
    }

    void set_stalled(bool stalled) const {
        thread_->call([&] { instance_->set_scan_stalled(stalled); });
    }

private:
    std::shared_ptr<const io::Driver> driver_;
    mutable io::DriverInstance* instance_ = nullptr;
    mutable io::IoThread* thread_ = nullptr;
};

TEST(EveryServer, RefusesDataWhileTheScanHangsAndKeepsEarlierWrites) {
    const EveryServer project;
    const auto driver = std::make_shared<StallableDriver>(project.option);
    Rig plc{TestProject{.text = project_text(project.elements, project.task)},
            {.drivers = {driver}, .io = {io::Mode::live, "127.0.0.1"}}};
    plc.scan();
    plc.scan({{"W0.00", "1"}});
    EXPECT_EQ(TcpPeer{project.server}.ask("06 00 01 00 05"), "06 00 01 00 05");

    driver->set_stalled(true);
    for (const auto port : {project.cp2e, project.server, project.gateway, project.option}) {
        TcpPeer client{port};
        EXPECT_EQ(client.ask("03 00 00 00 01"), "83 04");
        EXPECT_EQ(client.ask("06 00 00 00 07"), "86 04");
    }

    driver->set_stalled(false);
    plc.scan();
    EXPECT_EQ(TcpPeer{project.server}.ask("03 00 00 00 02"), "03 04 00 00 00 05");
}

TEST(EveryServer, DoesNotKeepClientsWaitingForAFirstScanThatHangs) {
    const auto port = free_port();
    const auto driver = std::make_shared<StallableDriver>(port);
    const Rig plc{TestProject{.text = project_text("", "<st>D0 := 1;</st>")},
                  {.drivers = {driver}, .io = {io::Mode::live, "127.0.0.1"}}};

    driver->set_stalled(true);
    EXPECT_EQ(TcpPeer{port}.ask("03 00 00 00 01"), "83 04");
}

} // namespace
} // namespace takt::test
