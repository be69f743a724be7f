#include "base/log.hpp"

#include "base/log_queue.hpp"
#include "base/unicode.hpp"

#include <fmt/core.h>

#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <csignal>
#include <cstdlib>
#include <ctime>

namespace takt::log {
namespace {

constexpr std::size_t queue_capacity = std::size_t{512} << 10;

/// Never destroyed, because its thread may be blocked in a write when the process ends.
std::atomic<Queue*> active_queue{nullptr};
std::atomic<bool> is_muted{false};

enum class Destination { journal, colour_terminal, other };

Destination find_destination() {
    // A process may inherit JOURNAL_STREAM with its output redirected, so the numbers must match.
    struct stat stream{};
    const char* journal = std::getenv("JOURNAL_STREAM");
    if (journal != nullptr && fstat(STDERR_FILENO, &stream) == 0 &&
        journal == fmt::format("{}:{}", stream.st_dev, stream.st_ino)) {
        return Destination::journal;
    }

    const char* terminal = std::getenv("TERM");
    const bool has_colour = terminal != nullptr && std::string_view{terminal} != "dumb";
    return has_colour && isatty(STDERR_FILENO) != 0 ? Destination::colour_terminal
                                                    : Destination::other;
}

struct LevelStyle {
    std::string_view name;
    std::string_view colour;
};

LevelStyle style_of(Level level) {
    switch (level) {
    case Level::error:
        return {"error", "\033[1;31m"};
    case Level::warning:
        return {"warning", "\033[1;33m"};
    case Level::info:
        break;
    }
    return {"info", "\033[32m"};
}

std::string local_time_text(std::chrono::system_clock::time_point time) {
    const auto second = std::chrono::floor<std::chrono::seconds>(time);
    const auto since_1970 = std::chrono::system_clock::to_time_t(second);
    std::tm local{};
    localtime_r(&since_1970, &local);

    std::array<char, 32> text{};
    std::strftime(text.data(), text.size(), "%F %T", &local);
    return fmt::format("{}.{:03}", text.data(), (time - second) / std::chrono::milliseconds{1});
}

/// The journal takes the priority of each line from a prefix such as `<4>`.
std::string with_priority(Level level, std::string_view lines) {
    std::string result;
    while (!lines.empty()) {
        const auto length = std::min(lines.find('\n'), lines.size() - 1) + 1;
        result += fmt::format("<{}>{}", static_cast<int>(level), lines.substr(0, length));
        lines.remove_prefix(length);
    }
    return result;
}

std::string lines_of(const Message& message) {
    static const auto destination = find_destination();
    if (message.is_verbatim) {
        return destination == Destination::journal ? with_priority(message.level, message.text)
                                                   : message.text;
    }

    // Messages quote users' names and peers' bytes, which must not be able to forge a log line or
    // send escape sequences to the terminal.
    const auto text = printable(message.text);
    const auto style = style_of(message.level);
    if (destination == Destination::journal) {
        return with_priority(message.level, fmt::format("{}: {}\n", style.name, text));
    }

    const bool coloured = destination == Destination::colour_terminal;
    return fmt::format("{} {}{}{}: {}\n", local_time_text(message.time),
                       coloured ? style.colour : "", style.name, coloured ? "\033[m" : "", text);
}

bool write_to_stderr(const Message& message) {
    const auto lines = lines_of(message);
    for (std::string_view rest = lines; !rest.empty();) {
        if (const auto count = write(STDERR_FILENO, rest.data(), rest.size()); count > 0) {
            rest.remove_prefix(static_cast<std::size_t>(count));
        } else if (count < 0 && errno == EAGAIN) {
            pollfd stream{STDERR_FILENO, POLLOUT, 0};
            poll(&stream, 1, -1);
        } else if (count == 0 || errno != EINTR) {
            return false;
        }
    }
    return true;
}

void submit_message(Message message) {
    if (is_muted || message.text.empty()) {
        return;
    }
    if (Queue* queue = active_queue) {
        queue->push(std::move(message));
    } else {
        write_to_stderr(message);
    }
}

} // namespace

void info(std::string_view message) {
    submit_message({Level::info, std::string{message}});
}

void warning(std::string_view message) {
    submit_message({Level::warning, std::string{message}});
}

void error(std::string_view message) {
    submit_message({Level::error, std::string{message}});
}

void verbatim(Level level, std::string_view lines) {
    submit_message({.level = level, .text = std::string{lines}, .is_verbatim = true});
}

void start_queue() {
    // The log's thread inherits a mask that blocks every signal. So a closed pipe does not end the
    // process (SIGPIPE), and a write to the terminal from the background does not stop it
    // (SIGTTOU).
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    active_queue = new Queue{queue_capacity, write_to_stderr};
    pthread_sigmask(SIG_SETMASK, &before, nullptr);
}

void flush(std::chrono::nanoseconds limit) {
    if (Queue* queue = active_queue) {
        queue->flush(limit);
    }
}

std::uint64_t dropped() {
    const Queue* queue = active_queue;
    return queue != nullptr ? queue->dropped() : 0;
}

void mute() {
    is_muted = true;
}

} // namespace takt::log
