#include "modbus/masters/master_block.hpp"

#include <utility>

namespace takt::modbus {
namespace {

bool only_reads(const PollStep& step) {
    const auto* function = find_function(step.request[0]);
    return function != nullptr && function->only_reads();
}

} // namespace

void MasterBlock::attach(const NativeInstance& instance) {
    auto& common = pins();
    common.locate(*instance.type);

    const auto interval = common.interval.constant(instance);
    const bool has_interval = common.interval.wire(instance) != nullptr && interval != Duration{};
    on_demand_ = common.execute.wire(instance) != nullptr && !has_interval;

    steps_.resize(step_count());
    given_.order.steps = steps_;
    channel_ = std::make_shared<Channel>(instance.path, steps_.size());
}

Preview MasterBlock::preview(const NativeInstance& instance, const Project& project) {
    const auto& common = pins();
    Preview preview;

    // A link that the program chooses may be one on which anything goes.
    static const LinkSettings any_link{.mode = LinkMode::tcp};
    const LinkSettings* link = &any_link;
    if (const auto number = common.link.constant(instance)) {
        link = settings_of(project, *number);
        if (link != nullptr) {
            preview.link = static_cast<std::size_t>(*number) - 1;
        }
    }
    if (const auto unit = common.unit.constant(instance)) {
        preview.unit = static_cast<std::uint8_t>(*unit);
    }
    if (!on_demand_ && common.enable.constant(instance).value_or(true)) {
        preview.interval = common.interval.constant(instance);
    }

    RequestKey subject{};
    const auto refusal = make_order(instance.wiring.data(), {}, link, subject);
    const auto is_certain = [&](const Pin* pin) {
        return pin == nullptr || pin->is_constant(instance);
    };

    if (!refusal && has_constant_steps(instance)) {
        preview.steps = steps_;
    } else if (std::ranges::all_of(refusal.pins, is_certain)) {
        preview.refusal = refusal;
    }
    return preview;
}

PinError MasterBlock::make_order(const std::byte* at, Memory memory, const LinkSettings* link,
                                 RequestKey& subject) noexcept {
    const auto& common = pins();
    if (link == nullptr) {
        return {{"it has no link; set Link to the name of a <serial> or <tcp> element"},
                {&common.link}};
    }

    const auto unit = common.unit.get(at);
    if (unit < 0 || unit > 255) {
        return {{"Unit is {}, but units run from 0 to 255", unit}, {&common.unit}};
    }
    if (const auto refusal = compose(at, memory, steps_, subject)) {
        return refusal;
    }

    const bool is_broadcast = unit == broadcast_unit && link->mode != LinkMode::tcp;
    if (is_broadcast && std::ranges::any_of(steps_, only_reads)) {
        return {{"it reads from unit 0, but no device answers a broadcast; give the device's own "
                 "address"},
                {&common.unit, &common.link}};
    }
    return {};
}

void MasterBlock::call(const io::Scan& scan) noexcept {
    const auto& common = pins();
    auto* at = scan.pins;

    pass_enable(scan);
    called_ = true;
    enabled_ = common.enabled(at);
    cyclic_ = enabled_ && !on_demand_ && common.enable.get(at);
    if (!enabled_) {
        return;
    }

    const bool execute = common.execute.get(at);
    triggered_ = triggered_ || (execute && !common.executed.get(at));
    common.executed.set(at, execute);

    common.done.set(at, std::exchange(done_, false));
    common.busy.set(at, triggered_ || awaited_);
}

void MasterBlock::after_scan(const io::Scan& scan) noexcept {
    if (!std::exchange(called_, false)) {
        return;
    }
    if (std::exchange(bound_program_, scan.program) != scan.program) {
        bind_targets(scan.pins);

        // No report will come from a link that the reload has closed.
        awaited_ = awaited_ && std::ranges::any_of(scan.links, [&](const auto& link) {
                       return link && static_cast<const Link&>(*link).id() == given_.link;
                   });
    }

    // A second edge waits for the first one's report, so that no request replaces one still to go.
    const bool trigger = enabled_ && triggered_ && !awaited_;
    if (cyclic_ || trigger) {
        give_order(scan, trigger);
    } else if (given_.order.cyclic) {
        given_.order.cyclic = false;
        channel_->assign(given_);
    }
}

void MasterBlock::give_order(const io::Scan& scan, bool trigger) noexcept {
    const auto& common = pins();
    const auto* link = scan.link<Link>(common.link.get(scan.pins));
    triggered_ = triggered_ && !trigger;

    RequestKey subject{};
    if (const auto refusal =
            make_order(scan.pins, scan.memory, link ? &link->settings() : nullptr, subject)) {
        refuse(scan, refusal);
        return;
    }
    bind_targets(scan.pins);

    auto& order = given_.order;
    const auto unit = static_cast<std::uint8_t>(common.unit.get(scan.pins));
    const auto interval =
        std::clamp<Duration>(common.interval.get(scan.pins), {}, std::chrono::years{1});
    const bool moved = link->id() != given_.link || unit != order.unit || subject != subject_;
    if (!moved && !trigger && order.cyclic && interval == order.interval && steps_ == order.steps) {
        return;
    }

    // What was read elsewhere says nothing of this subject.
    if (moved && given_.link != 0) {
        common.valid.set(scan.pins, false);
    }

    subject_ = subject;
    awaited_ = awaited_ || trigger;
    given_.link = link->id();
    given_.complaint = {};
    order.subject += moved ? 1 : 0;
    order.triggers += trigger ? 1 : 0;
    order.unit = unit;
    order.halted = false;
    order.cyclic = cyclic_;
    order.interval = interval;
    order.steps = steps_;
    channel_->assign(given_);
}

void MasterBlock::refuse(const io::Scan& scan, const PinError& refusal) noexcept {
    const auto& common = pins();
    show(scan.pins, ErrorCode::bad_pins);
    common.busy.set(scan.pins, false);

    const bool is_new = refusal.complaint.format != given_.complaint.format;
    if (is_new || !cyclic_) {
        common.error_count.set(scan.pins, common.error_count.get(scan.pins) + 1);
    }
    if (is_new) {
        awaited_ = false;
        given_.complaint = refusal.complaint;
        given_.order.cyclic = false;
        ++given_.order.subject;
        channel_->assign(given_);
    }
}

void MasterBlock::before_scan(const io::Scan& scan) noexcept {
    has_news_ = channel_->refresh_report() || has_news_;
    if (!has_news_ || !enabled_ || bound_program_ != scan.program) {
        return;
    }
    has_news_ = false;

    const auto& report = channel_->report();
    const auto successes = report.successes - std::exchange(successes_, report.successes);
    const auto failures = report.failures - std::exchange(failures_, report.failures);
    if (report.subject != given_.order.subject || report.halts != given_.order.halts) {
        return;
    }

    const auto& common = pins();
    auto* at = scan.pins;
    common.done_count.set(at, common.done_count.get(at) + successes);
    common.error_count.set(at, common.error_count.get(at) + failures);
    common.response_time.set(at, report.response_time);
    show(at, report.error);

    awaited_ = awaited_ && report.triggers != given_.order.triggers;
    done_ = report.error == ErrorCode::none;
    apply_reply(scan, report);
}

void MasterBlock::halted(const io::Scan& scan) noexcept {
    given_.order.cyclic = false;
    given_.order.halted = true;
    ++given_.order.halts;
    channel_->assign(given_);

    called_ = triggered_ = awaited_ = done_ = false;

    const auto& common = pins();
    common.valid.set(scan.pins, false);
    common.done.set(scan.pins, false);
    common.busy.set(scan.pins, false);
}

void MasterBlock::show(std::byte* at, ErrorCode error) noexcept {
    const auto& common = pins();
    common.valid.set(at, error == ErrorCode::none);
    common.error.set(at, error != ErrorCode::none);
    common.error_code.set(at, static_cast<std::uint16_t>(error));
}

} // namespace takt::modbus
