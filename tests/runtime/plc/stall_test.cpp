// A Plc whose scan thread, I/O thread or compiler hangs, at the word of a driver.
#include "control/client.hpp"
#include "control/server.hpp"
#include "control/socket.hpp"
#include "host/temp_folder.hpp"
#include "host/wait_until.hpp"
#include "plc/plc.hpp"
#include "web/api.hpp"

#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include <future>

namespace takt::test {
namespace {

/// Holds up the thread that passes it, while it is closed.
struct Gate {
    void pass() noexcept {
        while (closed) {
            occupied = true;
            std::this_thread::sleep_for(std::chrono::milliseconds{2});
        }
        occupied = false;
    }

    std::atomic<bool> closed{false};
    std::atomic<bool> occupied{false};
};

struct Field {
    Gate scan;
    Gate io;
    Gate compiler;
    io::IoThread* thread = nullptr;

    // The output is on while the program runs and the driver has not been told of a stall.
    std::atomic<bool> running{false};
    std::atomic<bool> stalled{false};
    std::atomic<bool> on_after_stall{false};
    std::atomic<bool> stopped{false};
    std::atomic<bool> has_alarm{false};
};

struct FieldStatus final : io::DriverStatus {
    nlohmann::json to_json(Detail /*detail*/) const override { return {}; }
    std::vector<std::string> alarms() const override { return texts; }

    std::vector<std::string> texts;
};

class FieldInstance final : public io::DriverInstance, Peripheral {
public:
    explicit FieldInstance(Field& field) : field_{&field} {}

    std::shared_ptr<io::Block> make_block(const NativeInstance&, const Project&) override {
        return nullptr;
    }

    Peripheral* peripheral() override { return this; }
    void stop() override {
        field_->thread->call([this] { field_->stopped = true; });
    }

    void set_scan_stalled(bool stalled) override {
        field_->on_after_stall = !stalled && field_->running;
        field_->stalled = stalled;
    }

    std::unique_ptr<io::DriverStatus> status() const override {
        auto status = std::make_unique<FieldStatus>();
        status->texts.resize(field_->has_alarm ? 1 : 0, "the valve is not safe");
        return status;
    }

private:
    void after_scan(Memory, std::chrono::nanoseconds) noexcept override {
        field_->scan.pass();
        field_->running = true;
    }

    void halted(Memory) noexcept override { field_->running = false; }

    Field* field_;
};

class FieldDriver final : public io::Driver {
public:
    explicit FieldDriver(Field& field) : field_{&field} {}

    std::string_view name() const override { return "field"; }
    void check(const Executable&, Diagnostics&) const override { field_->compiler.pass(); }

    std::unique_ptr<io::DriverInstance> instantiate(const io::Context& context) const override {
        field_->thread = context.thread;
        return std::make_unique<FieldInstance>(*field_);
    }

private:
    Field* field_;
};

struct Stall : testing::Test {
    void TearDown() override {
        for (auto* gate : {&field.scan, &field.io, &field.compiler}) {
            gate->closed = false;
        }
    }

    std::shared_ptr<const Executable> compile() const {
        Diagnostics diagnostics;
        return build({file}, {}, diagnostics);
    }

    void hang(Gate& gate) {
        gate.closed = true;
        if (&gate == &field.io) {
            field.thread->post([this] { field.io.pass(); });
        }
        ASSERT_TRUE(wait_until([&] { return gate.occupied.load(); }));
    }

    [[nodiscard]] bool stall_becomes(bool stalled) {
        return wait_until([&] { return plc.threads().is_scan_stalled() == stalled; }) &&
               field.stalled == stalled;
    }

    web::Response fetch(const std::string& path) {
        web::Api api{plc, web::Access{{}}};
        return api.answer({.method = "GET", .path = path, .host = "localhost"});
    }

    control::Reply ask(const std::string& command) const {
        return control::ask(state, {command, {}});
    }

    Field field;
    TempFolder folder;
    std::string state = folder / "state";
    std::string file = folder.write("plant.xml", R"(<project name="plant">
        <var name="Limit" type="INT" retain="true"/>
        <task name="Main" interval="5ms"/></project>)");
    Plc plc{compile(),
            {.project = {file}, .state = state, .drivers = {std::make_shared<FieldDriver>(field)}}};
    control::Server server{plc, state};
};

TEST_F(Stall, OfTheScanReachesTheDriversAndEveryFormOfStatusUntilItEnds) {
    hang(field.scan);
    ASSERT_TRUE(stall_becomes(true));
    EXPECT_THAT(ask("status").output, testing::HasSubstr("ALARM     the scan thread is stalled"));
    EXPECT_THAT(fetch("/metrics").body, testing::HasSubstr("\ntakt_scan_stalled 1\n"));
    EXPECT_EQ(fetch("/healthz").code, web::Code::unavailable);

    field.scan.closed = false;
    ASSERT_TRUE(stall_becomes(false));
    EXPECT_TRUE(field.on_after_stall);
    EXPECT_THAT(plc.status().alarms, testing::IsEmpty());
    EXPECT_EQ(fetch("/healthz").code, web::Code::ok);
}

TEST_F(Stall, OfTheScanFailsReadsAndChangesWhichThenNeverLand) {
    hang(field.scan);
    auto reload = std::async(std::launch::async, [&] { return ask("reload"); });
    EXPECT_TRUE(ask("status").ok);

    EXPECT_THROW(plc.get({{"Limit"}}), ScanStalled);
    EXPECT_THROW(plc.set("Limit", "1", "a test"), ScanStalled);
    EXPECT_THROW(plc.force("Limit", "2", "a test"), ScanStalled);
    EXPECT_THAT(reload.get().errors, testing::HasSubstr("the scan thread does not respond"));

    field.scan.closed = false;
    ASSERT_TRUE(stall_becomes(false));
    EXPECT_EQ(plc.get({{"Limit"}})[0].value, "0");
    EXPECT_EQ(plc.status().generation, 0);
    EXPECT_TRUE(ask("reload").ok);
}

TEST_F(Stall, AStopDuringItKeepsTheOutputsOffAfterIt) {
    hang(field.scan);
    EXPECT_TRUE(ask("stop").ok);
    ASSERT_TRUE(stall_becomes(true));
    EXPECT_EQ(plc.state(), RunState::stop);
    EXPECT_FALSE(ask("start").ok);

    field.scan.closed = false;
    ASSERT_TRUE(stall_becomes(false));
    EXPECT_FALSE(field.on_after_stall);
    EXPECT_EQ(plc.state(), RunState::stop);
}

TEST_F(Stall, OfTheScanDoesNotKeepTheDriversFromStopping) {
    hang(field.scan);
    ASSERT_TRUE(stall_becomes(true));
    EXPECT_FALSE(plc.shut_down());
    EXPECT_TRUE(field.stopped);
}

TEST_F(Stall, ASlowScanIsAwaitedAtExitButOnlyAfterTheDriversHaveStopped) {
    hang(field.scan);
    auto is_complete = std::async(std::launch::async, [&] { return plc.shut_down(); });
    ASSERT_TRUE(wait_until([&] { return field.stopped.load(); }));
    EXPECT_EQ(is_complete.wait_for(2 * ScanWait::limit_if_stalled), std::future_status::timeout);

    field.scan.closed = false;
    EXPECT_TRUE(is_complete.get());
}

TEST_F(Stall, OfTheIoThreadIsAnAlarmAndDoesNotCostRetainedData) {
    hang(field.io);
    EXPECT_THAT(ask("status").output, testing::HasSubstr("ALARM     the I/O thread is stalled"));
    EXPECT_EQ(fetch("/healthz").code, web::Code::unavailable);
    EXPECT_FALSE(ask("reload").ok);

    const auto before = read_file(state + "/retain.db");
    plc.set("Limit", "7", "a test");
    EXPECT_FALSE(plc.shut_down());
    EXPECT_TRUE(read_file(state + "/retain.db") != before);
}

TEST_F(Stall, OfAReloadDoesNotHoldUpStopHoweverManyClientsAreIdle) {
    field.compiler.closed = true;
    auto reload = std::async(std::launch::async, [&] { return ask("reload"); });
    hang(field.compiler);

    std::vector<Descriptor> idle(300);
    std::ranges::generate(idle, [&] { return control::connect_to(state); });
    EXPECT_NO_THROW(ask("stop"));
    EXPECT_EQ(plc.state(), RunState::stop);

    field.compiler.closed = false;
    EXPECT_TRUE(reload.get().ok);
}

using DriverAlarm = Stall;

TEST_F(DriverAlarm, IsAnAlarmOfThePlcAlsoInStop) {
    field.has_alarm = true;
    plc.stop("a test");

    const auto document = nlohmann::json::parse(control::ask(state, {"status", {"--json"}}).output);
    EXPECT_EQ(document["alarms"], nlohmann::json::array({"the valve is not safe"}));
    EXPECT_THAT(ask("status").output, testing::HasSubstr("ALARM     the valve is not safe"));
    EXPECT_THAT(fetch("/api/status").body, testing::HasSubstr("the valve is not safe"));
    EXPECT_THAT(fetch("/metrics").body, testing::HasSubstr("\ntakt_alarms 1\n"));
}

} // namespace
} // namespace takt::test
