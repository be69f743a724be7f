#include "base/spsc_queue.hpp"
#include "base/triple_buffer.hpp"

#include <gtest/gtest.h>

#include <thread>

namespace takt {
namespace {

TEST(SpscQueue, RefusesAnItemWhenFullAndLosesNone) {
    SpscQueue<int> queue{2};

    EXPECT_TRUE(queue.try_push(1));
    EXPECT_TRUE(queue.try_push(2));
    EXPECT_FALSE(queue.try_push(3));

    EXPECT_EQ(queue.try_pop(), 1);
    EXPECT_TRUE(queue.try_push(4));
    EXPECT_EQ(queue.try_pop(), 2);
    EXPECT_EQ(queue.try_pop(), 4);
    EXPECT_EQ(queue.try_pop(), std::nullopt);
}

TEST(SpscQueue, KeepsItsOrderBetweenThreads) {
    constexpr int count = 20'000;
    SpscQueue<int> queue{256};

    const std::jthread producer{[&] {
        for (int item = 0; item < count; ++item) {
            while (!queue.try_push(item)) {
                std::this_thread::yield();
            }
        }
    }};

    int out_of_order = 0;
    for (int expected = 0; expected < count;) {
        if (const auto item = queue.try_pop()) {
            out_of_order += *item == expected++ ? 0 : 1;
        } else {
            std::this_thread::yield();
        }
    }
    EXPECT_EQ(out_of_order, 0);
}

TEST(TripleBuffer, GivesTheLatestValueOnce) {
    TripleBuffer<int> buffer{7};
    EXPECT_FALSE(buffer.refresh());
    EXPECT_EQ(buffer.front(), 7);

    for (const int value : {8, 9}) {
        buffer.back() = value;
        buffer.publish();
    }

    EXPECT_TRUE(buffer.refresh());
    EXPECT_FALSE(buffer.refresh());
    EXPECT_EQ(buffer.front(), 9);
}

TEST(TripleBuffer, NeverShowsHalfAValueOrAnOlderOne) {
    constexpr int last = 20'000;
    TripleBuffer<std::array<int, 64>> buffer;

    const std::jthread writer{[&] {
        for (int value = 1; value <= last; ++value) {
            buffer.back().fill(value);
            buffer.publish();
        }
    }};

    for (int seen = 0; seen < last;) {
        buffer.refresh();
        ASSERT_EQ(buffer.front().front(), buffer.front().back());
        ASSERT_GE(buffer.front().front(), seen);
        seen = buffer.front().front();
    }
}

} // namespace
} // namespace takt
