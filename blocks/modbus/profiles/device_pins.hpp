// The pins that a profile gives its block, after those of every master block.
#pragma once

#include "modbus/masters/master_block.hpp"
#include "modbus/profiles/profile.hpp"

#include <deque>

namespace takt::modbus {

class DevicePins : public MasterPins {
public:
    /// The pins of one of Profile::values. Each is null, or empty, if the value has none.
    struct OfValue {
        const Pin* output = nullptr;
        std::vector<const Pin*> inputs; ///< By element.
        const Pin* safe = nullptr;
        const Pin* valid = nullptr; ///< Of an optional value.
    };

    explicit DevicePins(const Profile& profile);

    std::optional<Input<iec::STRING>> order; ///< If any value is wider than a register.
    std::deque<Input<iec::DINT>> parameters;
    std::vector<OfValue> values;

private:
    OfValue add_pins_of(const Profile::Value& value);
    const Pin* add(const Profile::Value& value, syntax::Variable declaration, bool as_array);

    std::deque<Pin> own_;
};

/// Adds the profile's block to `project`, and reports pins that have the same name.
void declare_device(const Profile& profile, Project& project, Diagnostics& diagnostics);

} // namespace takt::modbus
