// A ModbusRig that has made its first scan, so that its servers accept clients.
#pragma once

#include "wire/modbus_rig.hpp"

#include <gtest/gtest.h>

namespace takt::test {

struct ServedPlc : ModbusRig {
    ServedPlc(const std::string& elements, const std::string& task,
              const ModbusOptions& options = {})
        : ModbusRig{elements, task, options} {
        scan();
    }

    /// These fail the test unless the variables have the values: now, or after some more scans.
    void expect(const Values& wanted) const { EXPECT_EQ(differences(wanted), ""); }
    void expect_soon(const Values& wanted) { EXPECT_EQ(await(wanted), ""); }
};

} // namespace takt::test
