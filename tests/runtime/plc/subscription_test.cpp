#include "base/input_error.hpp"
#include "rig/rig.hpp"

#include <gtest/gtest.h>

namespace takt::test {
namespace {

using Names = std::vector<std::string>;

/// `Sum` gains `Step` in each scan.
TestProject adder(const std::string& before = {}, const std::string& step_type = "INT") {
    return project_with(before + "<var name='Step' type='" + step_type + R"(' initial='1'/>
        <var name="Sum" type="INT"/> <var name="Far" type="ARRAY[0..99] OF INT"/>
        <task name="Main" interval="10ms"><st>Sum := Sum + Step; Far[99] := Sum;</st></task>)");
}

/// Polls and scans in turn until a sample comes.
const Sample& next_sample(Rig& rig, Subscription& subscription) {
    const Sample* sample = nullptr;
    while ((sample = subscription.poll()) == nullptr) {
        rig.scan();
    }
    return *sample;
}

TEST(Subscription, GivesItsVariablesFromOneFinishedScan) {
    Rig rig{adder()};
    Subscription subscription{rig.subscriptions(), Names{"Far[99]", "sum", "Missing"}};
    EXPECT_EQ(subscription.poll(), nullptr);
    rig.scan();
    rig.scan();

    const auto* sample = subscription.poll();
    ASSERT_NE(sample, nullptr);
    EXPECT_EQ(sample->scans, 1);
    EXPECT_EQ(sample->text("Sum"), "1");
    EXPECT_EQ(sample->text("Far[99]"), "1");
    EXPECT_THROW(sample->text("Missing"), InputError);
    EXPECT_THROW(sample->text("Far[50]"), std::out_of_range);
}

TEST(Subscription, WritesLandOnceAndBetweenScans) {
    Rig rig{adder()};
    Subscription subscription{rig.subscriptions(), Names{"Sum"}};
    subscription.write("Sum", "100");
    subscription.write("Step", "5");
    EXPECT_THROW(subscription.write("Step", "five"), InputError);

    EXPECT_EQ(next_sample(rig, subscription).text("Sum"), "100");
    EXPECT_EQ(next_sample(rig, subscription).text("Sum"), "105");
}

TEST(Subscription, FollowsItsVariablesAndWritesThroughAReload) {
    Rig rig{adder()};
    Subscription subscription{rig.subscriptions(), Names{"Sum"}};
    subscription.write("Sum", "100");
    subscription.poll();

    rig.reload(adder("<var name='Padding' type='ARRAY[0..999] OF INT'/>"));
    const auto& sample = next_sample(rig, subscription);
    EXPECT_EQ(sample.program->generation, 1);
    EXPECT_EQ(sample.text("Sum"), "100");
    EXPECT_EQ(rig.values("Padding[0] Padding[1]"), "Padding[0]=0 Padding[1]=0");
}

TEST(Subscription, RefusesTheWritesThatAReloadHasMadeWrong) {
    Rig rig{adder()};
    Subscription subscription{rig.subscriptions(), Names{"Sum"}};
    subscription.write("Sum", "100");
    subscription.write("Step", "1000");

    rig.reload(adder("", "SINT"));
    EXPECT_THROW(subscription.poll(), InputError);
    EXPECT_EQ(next_sample(rig, subscription).text("Sum"), "1");
}

TEST(Subscription, MayEndWhileTheScanHasItsRequest) {
    Rig rig{adder()};
    {
        Subscription subscription{rig.subscriptions(), Names{"Sum"}};
        subscription.write("Sum", "100");
        subscription.poll();
    }
    rig.scan();
    EXPECT_EQ(rig.get("Sum"), "100");
}

TEST(Subscription, RefusesARangeOutsideMemory) {
    Rig rig{adder()};
    Subscription subscription{rig.subscriptions(), [](const ProgramVersion&) {
                                  return std::vector<ByteRange>{{0xFFFF'FFFF, 2}};
                              }};
    EXPECT_THROW(subscription.poll(), InputError);
}

} // namespace
} // namespace takt::test
