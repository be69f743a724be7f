// The master block that a profile describes.
#pragma once

#include "modbus/profiles/catalog.hpp"
#include "modbus/profiles/device_pins.hpp"
#include "modbus/profiles/plan.hpp"
#include "modbus/profiles/window.hpp"

namespace takt::field {

class DeviceBlock final : public MasterBlock {
public:
    /// Its requests follow from which inputs `instance` sets, and from its parameters.
    DeviceBlock(ProfilePtr profile, const NativeInstance& instance);

    DeviceKind kind(const NativeInstance& instance) const;
    std::string layout() const override;

private:
    MasterPins& pins() override { return pins_; }
    std::size_t step_count() const override { return transfers_.size(); }
    bool has_constant_steps(const NativeInstance& /*instance*/) const override { return true; }

    Refusal compose(const std::byte* at, Memory memory, std::span<modbus::Step> steps,
                    Subject& subject) noexcept override;
    void land(const Scan& scan, const modbus::Report& report) noexcept override;

    void read_parameters(const NativeInstance& instance);
    void refuse_double_writes();
    void compose_read(const Transfer& transfer, modbus::Step& step) const noexcept;
    void compose_write(const Transfer& transfer, const std::byte* at,
                       modbus::Step& step) const noexcept;

    Slot slot_of(Transfer::Member member) const {
        return {profile_->values[member.value], member.element};
    }

    ProfilePtr profile_;
    std::size_t fingerprint_; ///< Of the profile's text.
    DevicePins pins_;
    std::vector<unsigned> parameters_;
    std::vector<Transfer> transfers_;
    Refusal lasting_refusal_;
    WordOrder order_;
};

} // namespace takt::field
