#include "base/log.hpp"

#include "base/unicode.hpp"

#include <spdlog/pattern_formatter.h>
#include <spdlog/sinks/stdout_color_sinks.h>
#include <spdlog/spdlog.h>

#include <cstdlib>

namespace takt::log {
namespace {

/// Replaces control characters. Messages quote users' names and peers' bytes, which must not be
/// able to forge a log line or send escape sequences to the terminal.
class PrintableMessage final : public spdlog::custom_flag_formatter {
public:
    void format(const spdlog::details::log_msg& message, const std::tm& /*time*/,
                spdlog::memory_buf_t& line) override {
        const auto text = printable({message.payload.data(), message.payload.size()});
        line.append(text.data(), text.data() + text.size());
    }

    std::unique_ptr<custom_flag_formatter> clone() const override {
        return std::make_unique<PrintableMessage>();
    }
};

} // namespace

void start() {
    const bool journal_adds_the_time =
        std::getenv("JOURNAL_STREAM") && std::getenv("INVOCATION_ID");

    auto formatter = std::make_unique<spdlog::pattern_formatter>();
    formatter->add_flag<PrintableMessage>('*');
    formatter->set_pattern(journal_adds_the_time ? "%l: %*" : "%Y-%m-%d %H:%M:%S.%e %^%l%$: %*");

    auto logger = std::make_shared<spdlog::logger>(
        "takt", std::make_shared<spdlog::sinks::stderr_color_sink_mt>());
    logger->set_formatter(std::move(formatter));
    spdlog::set_default_logger(std::move(logger));
}

void info(std::string_view message) {
    spdlog::default_logger_raw()->log(spdlog::level::info, spdlog::string_view_t{message});
}

void warning(std::string_view message) {
    spdlog::default_logger_raw()->log(spdlog::level::warn, spdlog::string_view_t{message});
}

void error(std::string_view message) {
    spdlog::default_logger_raw()->log(spdlog::level::err, spdlog::string_view_t{message});
}

} // namespace takt::log
