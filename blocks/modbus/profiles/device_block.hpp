// The master block that a profile describes.
#pragma once

#include "modbus/profiles/catalog.hpp"
#include "modbus/profiles/device_pins.hpp"
#include "modbus/profiles/plan.hpp"
#include "modbus/profiles/window.hpp"

namespace takt::modbus {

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

    PinError compose(const std::byte* at, Memory memory, std::span<PollStep> steps,
                     RequestKey& key) noexcept override;
    void apply_reply(const io::Scan& scan, const PollResult& result) noexcept override;

    void read_parameters(const NativeInstance& instance);
    void refuse_double_writes();
    void refuse_shared_bits(const Transfer& transfer, const IsSet& is_set);
    void clear_valid_outputs(const Transfer& transfer, std::byte* at) const noexcept;
    void compose_read(const Transfer& transfer, PollStep& step) const noexcept;
    void compose_write(const Transfer& transfer, const std::byte* at,
                       PollStep& step) const noexcept;

    ValueElement element_of(Transfer::Member member) const {
        return {profile_->values[member.value], member.index};
    }

    ProfilePtr profile_;
    std::size_t fingerprint_; ///< Of the profile's text.
    DevicePins pins_;
    std::vector<unsigned> parameters_;
    std::vector<Transfer> transfers_;
    PinError config_error_;
    WordOrder order_;
};

} // namespace takt::modbus
