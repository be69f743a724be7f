#include "control/status_json.hpp"
#include "control/status_text.hpp"
#include "dial_driver.hpp"
#include "modbus/driver.hpp"
#include "rig/rig.hpp"
#include "web/metrics.hpp"

#include <gmock/gmock.h>

namespace takt::test {
namespace {

using testing::HasSubstr;

RigOptions with_dials(io::Mode mode) {
    return {.drivers = {modbus::make_driver(), std::make_shared<dial::Driver>()}, .io = {mode}};
}

TestProject gauge(const std::string& link = "Gauge", const std::string& shows = "42") {
    return {project_text("<serial name='Field' device='/nonexistent'/><dial name='Gauge' shows='" +
                             shows + "'/>",
                         "<block name='Reader' type='DialRead' Link='" + link + "'/>")};
}

TEST(Driver, RunsItsBlocksLiveSimulatedAndOffline) {
    const std::pair<io::Mode, const char*> table[] = {
        {io::Mode::live, "42"}, {io::Mode::simulated, "7"}, {io::Mode::offline, "0"}};
    for (const auto& [mode, reading] : table) {
        Rig rig{gauge(), with_dials(mode)};
        rig.scan();
        EXPECT_EQ(rig.get("Reader.Value"), reading);
    }
}

TEST(Driver, NeverGetsAnotherDriversLink) {
    Rig rig{gauge("Field"), with_dials(io::Mode::live)};
    rig.scan();
    EXPECT_EQ(rig.get("Reader.Value"), "0");

    const TestProject crossed{project_text(
        "<dial name='Gauge'/>", "<block name='Poll' type='ModbusRead' Link='Gauge' Data='D0'/>")};
    EXPECT_THAT(diagnose(crossed, with_dials(io::Mode::live)).render(),
                HasSubstr("it has no link"));
}

TEST(Driver, HasItsElementsAndBlocksChecked) {
    const auto messages = [](const std::string& elements, const std::string& task) {
        return diagnose(TestProject{project_text(elements, task)}, with_dials(io::Mode::live))
            .render();
    };
    EXPECT_THAT(messages("<dail name='A'/>", ""), HasSubstr("dial"));
    EXPECT_THAT(messages("<dial name='A' shows='1000'/>", ""), HasSubstr("test.xml:2:23: error"));
    EXPECT_THAT(messages("<dial name='A'/><tcp name='a' host='127.0.0.1'/>", ""),
                HasSubstr("the link 'a' is declared twice"));
    EXPECT_THAT(messages("", "<block name='R' type='DialRead'/>"),
                HasSubstr("warning: 'R' reads no dial"));
    EXPECT_TRUE(diagnose(gauge()).has_errors()) << "without its driver the element is unknown";
}

TEST(Driver, KeepsItsBlocksThroughAReloadAndShowsInEveryFormOfStatus) {
    Rig rig{gauge(), with_dials(io::Mode::live)};
    rig.scan();
    rig.reload(gauge("Gauge", "43"));
    rig.scan();
    EXPECT_EQ(rig.get("Reader.Value"), "43");

    const auto drivers = rig.driver_host().status();
    const auto document = Json::parse(control::status_document({}, drivers));
    EXPECT_EQ(document["dials"]["reads"], 2);
    EXPECT_EQ(document["modbus"]["links"].size(), 1);
    EXPECT_THAT(control::status_text({}, drivers), HasSubstr("dials     2 read(s)\n"));
    EXPECT_THAT(web::metrics_text({}, drivers), HasSubstr("\ntakt_dial_reads_total 2\n"));
}

} // namespace
} // namespace takt::test
