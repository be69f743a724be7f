#include "modbus/profiles/device_checks.hpp"

#include "modbus/masters/master_info.hpp"
#include "modbus/profiles/device_pins.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace takt::modbus {
namespace {

class DeviceChecks {
public:
    DeviceChecks(const Profile& profile, const NativeInstance& instance, Diagnostics& diagnostics)
        : profile_{profile}, instance_{instance}, diagnostics_{diagnostics}, pins_{profile} {
        pins_.locate(*instance.type);
    }

    void run() {
        for (std::size_t i = 0; i < profile_.parameters.size(); ++i) {
            check_fitted_count(i);
        }
        for (std::size_t i = 0; i < profile_.values.size(); ++i) {
            check_safe_input(i);
        }
    }

private:
    bool is_set(const Pin& pin) const { return pin.wire(instance_) != nullptr; }

    /// The inputs that the program sets of the values that a parameter counts, from `first` on.
    std::vector<const Pin*> set_inputs(std::size_t parameter, std::size_t first) const {
        std::vector<const Pin*> found;
        for (std::size_t i = 0; i < profile_.values.size(); ++i) {
            const auto& inputs = pins_.values[i].inputs;
            for (auto index = first; index < inputs.size(); ++index) {
                if (profile_.values[i].fitted == parameter && is_set(*inputs[index])) {
                    found.push_back(inputs[index]);
                }
            }
        }
        return found;
    }

    void check_fitted_count(std::size_t parameter) {
        const auto& count = pins_.parameters[parameter];
        const auto fitted = count.constant(instance_).value_or(-1);
        if (fitted < 0) {
            return; // The block itself refuses this.
        }

        const auto beyond = set_inputs(parameter, static_cast<std::size_t>(fitted));
        for (const auto* input : beyond) {
            diagnostics_.error(
                input->position(instance_),
                message(fmt::format("{} is set, but {} is {}, so that channel is not fitted",
                                    input->name(), count.name(), fitted)),
                fmt::format("set {} to the number that are fitted, or do not set {}", count.name(),
                            input->name()));
        }

        const auto all = set_inputs(parameter, 0);
        if (!is_set(count) && beyond.empty() && !all.empty()) {
            diagnostics_.warning(
                all.back()->position(instance_),
                message(
                    fmt::format("{} is set without {}; if that channel is not fitted, the write "
                                "may change other outputs",
                                all.back()->name(), count.name())),
                fmt::format("set {} to the number that are fitted", count.name()));
        }
    }

    /// A safe value is sent only to an output that the block writes.
    void check_safe_input(std::size_t value) {
        const auto* safe = pins_.values[value].safe;
        if (safe == nullptr || !is_set(*safe)) {
            return;
        }

        for (auto i = value; i < profile_.values.size(); ++i) {
            const bool is_written_with_it = i == value || profile_.values[i].parent == value;
            if (is_written_with_it &&
                std::ranges::any_of(pins_.values[i].inputs,
                                    [&](const Pin* input) { return is_set(*input); })) {
                return;
            }
        }
        diagnostics_.warning(
            safe->position(instance_),
            message(fmt::format("{} has no effect, because the program sets no such output",
                                safe->name())),
            fmt::format("also set the output, as in {}", pins_.values[value].inputs[0]->name()));
    }

    std::string message(const std::string& text) const {
        return fmt::format("{} '{}': {}", instance_.type->name, instance_.path, text);
    }

    const Profile& profile_;
    const NativeInstance& instance_;
    Diagnostics& diagnostics_;
    DevicePins pins_;
};

} // namespace

void check_devices(const Executable& executable, Diagnostics& diagnostics) {
    for (const auto& master : list_masters(executable)) {
        if (master.device) {
            DeviceChecks{*master.device->profile, *master.instance, diagnostics}.run();
        }
    }
}

} // namespace takt::modbus
