#include "modbus/masters/masters.hpp"

#include "modbus/masters/dispatcher.hpp"
#include "modbus/masters/link_status.hpp"
#include "modbus/masters/master_info.hpp"
#include "modbus/protocol/master/requests.hpp"
#include "modbus/simulation/simulator.hpp"

#include <fmt/core.h>
#include <unordered_map>

namespace takt::modbus {
namespace {

constexpr std::chrono::milliseconds shortest_command_period{1};
constexpr std::chrono::milliseconds longest_command_period{10};
constexpr std::chrono::milliseconds standing_command_period{50};

/// The program never changes such a block's command, and it has no output to make safe.
bool only_polls(const MasterInfo& master) {
    const auto reads = [](const PollStep& step) {
        return step.kind == PollStep::Kind::poll || step.kind == PollStep::Kind::identity;
    };
    const auto& steps = master.preview.steps;
    return !steps.empty() && std::ranges::all_of(steps, reads) &&
           std::ranges::all_of(master.instance->wires, &NativeInstance::Wire::constant);
}

/// How long the end of a run waits for safe values.
constexpr std::chrono::seconds longest_wait_for_safe_values{10};

/// How long the outputs of a removed block wait for the block that takes them over, besides the
/// longest task interval.
constexpr std::chrono::seconds longest_hand_over{5};

/// If the I/O thread shows no life for this long, nothing that it has read is valid.
constexpr std::chrono::seconds longest_io_pause{1};

/// As a UART's buffer would deliver them, which keeps a simulation cheap to run.
constexpr std::size_t simulated_burst = 16;

std::vector<Range> output_ranges(const Preview& preview) {
    std::vector<Range> ranges;
    for (const auto& step : preview.steps) {
        if (step.has_safe_value()) {
            ranges.push_back(*written_range(step.request));
        }
    }
    return ranges;
}

/// A block whose outputs move is replaced, so that those it leaves behind are made safe.
std::string signature_of(const MasterInfo& master, const Project& project) {
    const auto& preview = master.preview;
    auto text =
        fmt::format("{} {}", master.block->layout(), preview.unit ? int{*preview.unit} : -1);

    if (preview.link) {
        const auto& link = *settings_of(project.links[*preview.link]);
        text += fmt::format(" {} {}", link.name, describe_link(link));
    }
    for (const auto& range : output_ranges(preview)) {
        text += fmt::format(" {} {} {}", name_of(range.table), range.address, range.count);
    }
    return text;
}

class Masters final : public Role {
public:
    explicit Masters(const Services& services) : services_{services} {}

    void prepare(const Executable& executable, io::Links links) override {
        project_ = executable.project;
        links_.resize(links.size());
        std::ranges::transform(links, links_.begin(), [](const auto& link) {
            return std::static_pointer_cast<Link>(link);
        });
        masters_ = list_masters(executable);

        candidates_.clear();
        for (auto& master : masters_) {
            candidates_[master.instance] =
                std::make_shared<RunningBlock>(*this, master, signature_of(master, *project_));
        }

        // Commands are looked for about as often as the scan can give them.
        period_ = longest_command_period;
        longest_interval_ = {};
        for (const auto& task : executable.tasks) {
            period_ = std::clamp<Duration>(task.interval, shortest_command_period, period_);
            longest_interval_ = std::max(longest_interval_, task.interval);
        }
        if (std::ranges::all_of(masters_, only_polls)) {
            period_ = standing_command_period;
        }
    }

    std::shared_ptr<io::Block> make_block(const NativeInstance& instance,
                                          const Project& /*project*/) override {
        const auto found = candidates_.find(&instance);
        return found != candidates_.end() ? found->second : nullptr;
    }

    void activated() override {
        if (services_.platform) {
            services_.platform->call([this] { take_effect(); });
        }
        started_.clear();
        retired_.clear();
        candidates_.clear();
        masters_.clear();
        links_.clear();
        project_.reset();
    }

    void stop() override {
        if (!dispatcher_) {
            return;
        }

        auto& platform = *services_.platform;
        platform.call([this] {
            retire_channels();
            dispatcher_->outputs().make_all_safe();
        });

        const auto deadline = platform.now() + longest_wait_for_safe_values;
        for (bool busy = true; busy && platform.now() < deadline;) {
            platform.sleep_for(shortest_command_period);
            platform.call([&] { busy = dispatcher_->outputs().is_making_safe(); });
        }

        platform.call([this] { dispatcher_.reset(); });
    }

    void set_scan_stalled(bool stalled) override {
        if (dispatcher_) {
            dispatcher_->set_scan_stalled(stalled);
        }
    }

    void report(Status& status) const override {
        if (dispatcher_) {
            for (const auto& link : dispatcher_->links()) {
                status.links.push_back(status_of(*link));
            }
            status.unsafe_outputs = dispatcher_->outputs().alarms();
        }
    }

private:
    class RunningBlock final : public io::Block {
    public:
        RunningBlock(Masters& owner, MasterInfo& master, std::string signature)
            : owner_{owner},
              block_{std::move(master.block)},
              signature_{std::move(signature)},
              online_{owner.services_.thread != nullptr} {}

        void call(const io::Scan& scan) noexcept override {
            online_ ? block_->call(scan) : block_->pass_enable(scan);
        }

        void before_scan(const io::Scan& scan) noexcept override {
            block_->before_scan(scan);
            if (online_ && !owner_.is_io_thread_alive(scan.now)) {
                block_->lose_values(scan);
            }
        }

        void after_scan(const io::Scan& scan) noexcept override { block_->after_scan(scan); }

        void halted(const io::Scan& scan) noexcept override {
            if (online_) {
                block_->halted(scan);
            }
        }

        bool can_reuse_for(const NativeInstance& instance,
                           const Project& /*project*/) const override {
            const auto found = owner_.candidates_.find(&instance);
            return found != owner_.candidates_.end() && found->second->signature_ == signature_;
        }

        void start() override { owner_.started_.push_back(channel()); }
        void retire() override { owner_.retired_.push_back(channel()); }

        const std::shared_ptr<Channel>& channel() const { return block_->channel(); }

    private:
        Masters& owner_;
        std::unique_ptr<MasterBlock> block_;
        std::string signature_;
        bool online_;
    };

    /// Scan thread.
    bool is_io_thread_alive(std::chrono::nanoseconds now) noexcept {
        if (const auto beats = heartbeat_.get(); beats != seen_beats_) {
            seen_beats_ = beats;
            beat_seen_at_ = now;
        }
        return now - beat_seen_at_ < longest_io_pause;
    }

    void take_effect() {
        if (!dispatcher_) {
            dispatcher_.emplace(*services_.platform, heartbeat_);
        }

        for (std::size_t i = 0; i < links_.size(); ++i) {
            if (links_[i]) {
                links_[i]->retime(*settings_of(project_->links[i]));
            }
        }
        if (services_.options.mode == io::Mode::simulated) {
            simulate_links();
        }

        retire_channels();
        dispatcher_->outputs().apply_claims(claims(), longest_hand_over + longest_interval_);
        for (const auto& channel : started_) {
            dispatcher_->add(channel);
        }
        dispatcher_->set_period(period_);
        std::erase(links_, nullptr);
        dispatcher_->set_links(links_);
    }

    void retire_channels() {
        for (const auto& channel : retired_) {
            dispatcher_->retire(*channel);
        }
    }

    std::vector<Claim> claims() const {
        std::vector<Claim> all;
        for (const auto& master : masters_) {
            const auto& preview = master.preview;
            if (!preview.link || !preview.unit || !preview.interval) {
                continue;
            }
            for (const auto& range : output_ranges(preview)) {
                all.push_back({links_[*preview.link]->id(), *preview.unit, range});
            }
        }
        return all;
    }

    // A link owns its simulator, which therefore lasts until the link has sent its last safe value.
    void simulate_links() {
        std::erase_if(simulators_, [](const auto& entry) { return entry.second.expired(); });

        for (std::size_t i = 0; i < links_.size(); ++i) {
            if (!links_[i]) {
                continue;
            }
            auto simulator = simulators_[links_[i]->id()].lock();
            if (!simulator) {
                simulator = std::make_shared<Simulator>(
                    *services_.thread,
                    Simulator::Settings{.link = links_[i]->settings(), .burst = simulated_burst});
                simulators_[links_[i]->id()] = simulator;
                links_[i]->redirect([simulator] { return simulator->serve_stand_in(); });
            }
            populate(*simulator, i);
        }
    }

    /// A device whose link or unit the program chooses is put wherever it may be looked for.
    void populate(Simulator& simulator, std::size_t link) const {
        std::map<std::uint8_t, DeviceKind> units;
        DeviceKind others;

        for (const auto& master : masters_) {
            const auto& preview = master.preview;
            if (preview.link.value_or(link) != link) {
                continue;
            }
            if (!preview.unit) {
                others = master.device.value_or(others);
            } else if (master.device || !units.contains(*preview.unit)) {
                units[*preview.unit] = master.device.value_or(DeviceKind{});
            }
        }
        simulator.set_units(units, others);
    }

    const Services& services_;

    // The program that is being bound.
    std::shared_ptr<const Project> project_;
    std::vector<std::shared_ptr<Link>> links_;
    std::vector<MasterInfo> masters_;
    std::unordered_map<const NativeInstance*, std::shared_ptr<RunningBlock>> candidates_;
    std::vector<std::shared_ptr<Channel>> started_;
    std::vector<std::shared_ptr<Channel>> retired_;
    Duration period_{};
    Duration longest_interval_{};

    Counter heartbeat_; ///< From the I/O thread to the scan thread, which owns the next two.
    std::uint64_t seen_beats_ = 0;
    std::chrono::nanoseconds beat_seen_at_{};

    // These change on the I/O thread, while the control thread waits for it.
    std::optional<Dispatcher> dispatcher_;
    std::map<std::uint64_t, std::weak_ptr<Simulator>> simulators_;
};

} // namespace

std::unique_ptr<Role> make_masters(const Services& services) {
    return std::make_unique<Masters>(services);
}

} // namespace takt::modbus
