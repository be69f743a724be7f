// Programs that a test starts: takt itself, and its peers.
#pragma once

#include "host/temp_folder.hpp"

#include <csignal>
#include <optional>
#include <vector>

namespace takt::test {

using Arguments = std::vector<std::string>;

/// Killed when it goes out of scope, or when the thread that started it dies.
class ChildProcess {
public:
    /// The first argument is the program, which is looked up in PATH. `environment` holds
    /// `NAME=value` entries to add.
    explicit ChildProcess(const Arguments& command, const Arguments& environment = {});
    ~ChildProcess();
    ChildProcess(const ChildProcess&) = delete;
    ChildProcess& operator=(const ChildProcess&) = delete;

    int pid() const { return pid_; }
    bool running();
    void signal(int number);

    /// Its exit status, or 128 plus the signal that ended it. One that hangs is killed.
    int wait();

    /// Sends a signal, and waits.
    int stop(int number = SIGTERM);

    /// What it has written so far to standard output, and to standard error.
    std::string output() const;
    std::string errors() const;

    /// Waits until either holds `text`. False if the process ends or hangs without writing it.
    [[nodiscard]] bool wait_for(std::string_view text);

private:
    TempFolder folder_;
    int pid_ = 0;
    std::optional<int> status_;
};

struct Finished {
    int status = 0;
    std::string output;
    std::string errors;
};

/// Runs a program to its end.
Finished run(const Arguments& command);

/// The `takt` of the build that this test is part of. The test's target must depend on `takt`.
std::string takt_program();

} // namespace takt::test
