// `takt run` while one of its threads, its log or its network is held up from outside.
#include "station.hpp"

#include <fcntl.h>
#include <sys/ptrace.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <filesystem>
#include <thread>

namespace takt::test {
namespace {

using namespace std::chrono_literals;

/// Holds one thread of a child process, as a debugger does.
class HeldThread {
public:
    HeldThread(int process, const std::string& name) {
        const auto tasks = "/proc/" + std::to_string(process) + "/task";
        for (const auto& task : std::filesystem::directory_iterator{tasks}) {
            // A thread passes its name on to those that it starts, which are listed after it.
            if (id_ == 0 && read_file(task.path() / "comm") == name + '\n') {
                id_ = std::stoi(task.path().filename());
            }
        }

        EXPECT_NE(id_, 0) << name;
        held_ = ptrace(PTRACE_SEIZE, id_, nullptr, nullptr) == 0 &&
                ptrace(PTRACE_INTERRUPT, id_, nullptr, nullptr) == 0 &&
                waitpid(id_, nullptr, __WALL) == id_;
    }

    HeldThread(const HeldThread&) = delete;
    HeldThread& operator=(const HeldThread&) = delete;
    ~HeldThread() { ptrace(PTRACE_DETACH, id_, nullptr, nullptr); }

    explicit operator bool() const { return held_; }

    /// Waits until the process has ended the thread.
    [[nodiscard]] bool ends() const {
        return wait_until([this] { return waitpid(id_, nullptr, __WALL | WNOHANG) == id_; });
    }

private:
    int id_ = 0;
    bool held_ = false;
};

class Hangs : public Station {
protected:
    Hangs() {
        project(R"(<tcp name="Field" host="127.0.0.1" port="PORT" timeout="30s"/>
            <var name="Speed" type="UINT" initial="5"/> <var name="Note" type="STRING[2000]"/>
            <task name="Main" interval="5ms">
              <block name="Drive" type="ModbusWrite" Link="Field" Unit="1" Function="6" Address="0"
                     Data="Speed" Interval="T#5ms"/>
            </task>)");
    }

    /// A remote output module, whose register 0 is the output.
    std::string output_module() const {
        return folder.write("module.xml",
                            R"(<project name="module"><task name="Main" interval="5ms">
            <block name="Server" type="ModbusServer" Port=")" +
                                std::to_string(port) + R"("/></task></project>)");
    }

    [[nodiscard]] bool output_becomes(int value) {
        return wait_until([&] { return probe.read(0) == value; });
    }

    /// Starts the PLC with its log in a pipe of one page, and returns the reading end.
    int start_with_log_pipe() {
        const auto path = folder / "log";
        mkfifo(path.c_str(), 0600);
        const int pipe = open(path.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC);
        fcntl(pipe, F_SETPIPE_SZ, 4096);

        plc.emplace(Arguments{"sh", "-c", R"(exec "$@" 2>"$0")", path, takt_program(), "run",
                              folder / "plant.xml", "--state", state, "--trace-frames"});
        EXPECT_TRUE(status_shows("RUN"));
        return pipe;
    }

    ChildProcess module{{takt_program(), "run", output_module(), "--listen", "127.0.0.1"}};
    Hmi probe{port};
};

TEST_F(Hangs, AHungScanSwitchesTheOutputOffUntilItRunsAgain) {
    start();
    ASSERT_TRUE(output_becomes(5));
    if (const HeldThread scan{plc->pid(), "takt-scan"}) {
        EXPECT_TRUE(output_becomes(0));
        EXPECT_TRUE(status_shows("the scan thread is stalled"));
    } else {
        GTEST_SKIP() << "ptrace is not permitted";
    }

    EXPECT_TRUE(output_becomes(5));
    EXPECT_TRUE(plc->wait_for("the scan thread runs again"));
}

TEST_F(Hangs, FreezingTheWholeProcessIsNoStall) {
    start();
    ASSERT_TRUE(output_becomes(5));
    plc->signal(SIGSTOP);
    std::this_thread::sleep_for(3s);
    plc->signal(SIGCONT);

    EXPECT_TRUE(status_shows("RUN"));
    EXPECT_EQ(plc->stop(), 0);
    EXPECT_FALSE(contains(plc->errors(), "stalled"));
}

TEST_F(Hangs, ASignalSwitchesTheOutputOffAndEndsThePlcWhileTheScanOrTheDiskHangs) {
    const std::tuple<const char*, int, int> table[] = {
        {"takt-scan", SIGTERM, 1},
        {"takt-scan", SIGABRT, 128 + SIGABRT},
        {"takt-sync", SIGTERM, -1}, // The status depends on whether it was held in a flush.
    };
    for (const auto& [name, signal, status] : table) {
        start();
        const rlimit no_core_dump{};
        prlimit(plc->pid(), RLIMIT_CORE, &no_core_dump, nullptr);
        ASSERT_TRUE(output_becomes(5));

        const HeldThread thread{plc->pid(), name};
        if (!thread) {
            GTEST_SKIP() << "ptrace is not permitted";
        }
        plc->signal(signal);
        ASSERT_TRUE(thread.ends()) << name;
        EXPECT_TRUE(plc->wait() == status || status < 0) << plc->errors();
        EXPECT_TRUE(output_becomes(0)) << name;
    }
}

TEST_F(Hangs, TheServiceWatchdogIsFedOnlyWhileBothThreadsRun) {
    sockaddr_un address{.sun_family = AF_UNIX};
    (folder / "notify").copy(address.sun_path, sizeof address.sun_path - 1);
    const int manager = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
    ASSERT_EQ(bind(manager, reinterpret_cast<const sockaddr*>(&address), sizeof address), 0);
    const auto next_message = [&] {
        std::array<char, 300> text{};
        EXPECT_TRUE(wait_until(
            [&] { return recv(manager, text.data(), text.size() - 1, MSG_DONTWAIT) > 0; }));
        return std::string{text.data()};
    };

    start({}, {"NOTIFY_SOCKET=" + folder / "notify"});
    for (const auto* name : {"takt-scan", "takt-io"}) {
        ASSERT_TRUE(wait_until([&] { return next_message().starts_with("WATCHDOG=1"); }));
        const HeldThread thread{plc->pid(), name};
        if (!thread) {
            GTEST_SKIP() << "ptrace is not permitted";
        }

        ASSERT_TRUE(wait_until([&] { return next_message().starts_with("STATUS=ALARM"); }));
        for (int count = 0; count < 3; ++count) {
            EXPECT_FALSE(contains(next_message(), "WATCHDOG")) << name;
        }
    }
    close(manager);
}

TEST_F(Hangs, ABlockedLogStopsNeitherTheOutputsNorAReloadNorTheExit) {
    const int pipe = start_with_log_pipe();
    for (int count = 0; count < 3; ++count) {
        EXPECT_EQ(control({"set", "Note", std::string(2000, 'x')}).status, 0);
    }

    control({"set", "Speed", "6"});
    EXPECT_TRUE(output_becomes(6));

    project("<mistake/>");
    plc->signal(SIGHUP);
    EXPECT_EQ(control({"reload"}).status, 1);

    EXPECT_EQ(plc->stop(), 0);
    EXPECT_TRUE(output_becomes(0));
    close(pipe);
}

TEST_F(Hangs, AClosedLogIsCountedAndDoesNotEndThePlc) {
    close(start_with_log_pipe());
    control({"set", "Speed", "6"});

    EXPECT_TRUE(status_shows("message(s) dropped"));
    EXPECT_TRUE(output_becomes(6));
    EXPECT_EQ(plc->stop(), 0);
}

using Service = Station;

TEST_F(Service, LogLinesHaveTheirPriorityOnlyIfStandardErrorIsTheJournal) {
    const auto file = project(R"(<task name="Main" interval="5ms"/>)");
    const auto log_with = [&](const std::string& stream) {
        return run({"sh", "-c", "JOURNAL_STREAM=" + stream + R"( exec "$@")", "sh", takt_program(),
                    "run", file, "--duration", "1ms"})
            .errors;
    };
    const std::string own_stream = "$(stat -L -c %d:%i /proc/self/fd/2)";

    EXPECT_TRUE(log_with(own_stream).starts_with("<6>info: RUN: plant"));
    EXPECT_TRUE(contains(log_with(own_stream), "\n<4>warning: without --state"));
    EXPECT_FALSE(contains(log_with("1:1"), "<6>"));

    project("<mistake/>");
    EXPECT_TRUE(contains(log_with(own_stream), "\n<3>  <mistake/>"));
}

TEST_F(Service, AMonitorAddressThatTheMachineLacksIsAnAlarmAndThePlcRuns) {
    project(R"(<task name="Main" interval="5ms"/>)");

    // This address is reserved for documentation, so no machine has it.
    start({"--web", "203.0.113.77:" + std::to_string(port)});
    EXPECT_TRUE(status_shows("the monitor cannot be reached until this machine has the address"));
    EXPECT_EQ(plc->stop(), 0);
}

TEST_F(Service, ASettingLeavesTheWriteAheadLogSoonAfterItIsChanged) {
    project(R"(<task name="Main" interval="5ms"/>)");
    start();
    const auto is_log_empty = [&] { return read_file(state + "/retain.db-wal").empty(); };
    control({"set", "D100", "16#4241"});
    control({"set", "D101", "16#4443"});
    ASSERT_TRUE(wait_until(
        [&] { return bool{contains(read_file(state + "/retain.db"), "ABCD")} && is_log_empty(); }));

    plc->stop(SIGKILL);
    std::filesystem::remove(state + "/retain.db-wal");
    start();
    EXPECT_EQ(number("D100"), 0x4241);
}

} // namespace
} // namespace takt::test
