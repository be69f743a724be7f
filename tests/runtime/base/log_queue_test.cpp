#include "base/log_queue.hpp"

#include <gmock/gmock.h>

#include <future>

namespace takt::test {
namespace {

using namespace std::chrono_literals;
using testing::ElementsAre;
using testing::StartsWith;

TEST(LogQueue, CountsWhatItDropsWhileItsWriterIsBlockedAndKeepsRoomForErrors) {
    std::promise<void> blocked;
    std::promise<void> released;
    std::vector<std::string> written;
    log::Queue queue{40'000, [&](const log::Message& message) {
                         if (written.empty()) {
                             blocked.set_value();
                             released.get_future().wait();
                         }
                         written.push_back(message.text.substr(0, 20));
                         return true;
                     }};

    queue.push({log::Level::info, "first"});
    blocked.get_future().wait();
    for (char letter = 'a'; letter <= 'j'; ++letter) {
        queue.push({log::Level::info, std::string(10'000, letter)});
    }
    queue.push({log::Level::error, "FAULT"});
    queue.flush(1ms);
    EXPECT_EQ(queue.dropped(), 7);

    released.set_value();
    queue.flush(1min);
    EXPECT_THAT(written, ElementsAre("first", StartsWith("aa"), StartsWith("bb"), StartsWith("cc"),
                                     "FAULT", StartsWith("7 log message(s)")));
}

TEST(LogQueue, ReportsFailedWritesOnceWritingWorksAgain) {
    bool works = false;
    std::vector<std::string> written;
    log::Queue queue{40'000, [&](const log::Message& message) {
                         if (works) {
                             written.push_back(message.text);
                         }
                         return works;
                     }};

    queue.push({log::Level::info, "lost"});
    queue.flush(1min);
    works = true;
    queue.push({log::Level::info, "kept"});
    queue.flush(1min);

    EXPECT_THAT(written, ElementsAre("kept", StartsWith("1 log message(s) were dropped")));
}

} // namespace
} // namespace takt::test
