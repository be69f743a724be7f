#include "host/child_process.hpp"

#include "host/wait_until.hpp"

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <filesystem>

namespace takt::test {
namespace {

std::vector<char*> c_strings(const Arguments& texts) {
    std::vector<char*> pointers;
    for (const auto& text : texts) {
        pointers.push_back(const_cast<char*>(text.c_str()));
    }
    return pointers;
}

void redirect(int descriptor, const char* path, int flags) {
    dup2(open(path, flags | O_CLOEXEC, 0600), descriptor);
}

} // namespace

ChildProcess::ChildProcess(const Arguments& command, const Arguments& environment) {
    const auto output_file = folder_ / "output";
    const auto errors_file = folder_ / "errors";

    auto arguments = c_strings(command);
    arguments.push_back(nullptr);
    auto variables = c_strings(environment);
    for (char** inherited = environ; *inherited; ++inherited) {
        variables.push_back(*inherited);
    }
    variables.push_back(nullptr);

    pid_ = fork();
    if (pid_ < 0) {
        throw std::system_error{errno, std::generic_category(), "fork"};
    }
    if (pid_ == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        redirect(STDIN_FILENO, "/dev/null", O_RDONLY);
        redirect(STDOUT_FILENO, output_file.c_str(), O_WRONLY | O_CREAT);
        redirect(STDERR_FILENO, errors_file.c_str(), O_WRONLY | O_CREAT);
        execvpe(arguments[0], arguments.data(), variables.data());
        _exit(127);
    }
}

ChildProcess::~ChildProcess() {
    if (!status_) {
        kill(pid_, SIGKILL);
        waitpid(pid_, nullptr, 0);
    }
}

bool ChildProcess::running() {
    int status = 0;
    if (!status_ && waitpid(pid_, &status, WNOHANG) == pid_) {
        status_ = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
    }
    return !status_;
}

void ChildProcess::signal(int number) {
    if (running()) {
        kill(pid_, number);
    }
}

int ChildProcess::wait() {
    while (!wait_until([this] { return !running(); }, 2 * patience)) {
        signal(SIGKILL);
    }
    return *status_;
}

int ChildProcess::stop(int number) {
    signal(number);
    return wait();
}

std::string ChildProcess::output() const {
    return read_file(folder_ / "output");
}

std::string ChildProcess::errors() const {
    return read_file(folder_ / "errors");
}

bool ChildProcess::wait_for(std::string_view text) {
    const auto written = [&] { return (output() + errors()).find(text) != std::string::npos; };
    return wait_until([&] { return !running() || written(); }) && written();
}

Finished run(const Arguments& command) {
    ChildProcess child{command};
    const int status = child.wait();
    return {status, child.output(), child.errors()};
}

std::string takt_program() {
    return std::filesystem::read_symlink("/proc/self/exe").replace_filename("takt");
}

} // namespace takt::test
