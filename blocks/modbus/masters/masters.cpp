#include "modbus/masters/masters.hpp"

#include "modbus/masters/dispatcher.hpp"
#include "modbus/masters/link_status.hpp"
#include "modbus/masters/master_info.hpp"
#include "modbus/protocol/master/requests.hpp"
#include "modbus/simulation/simulator.hpp"

#include <fmt/core.h>
#include <thread>
#include <unordered_map>

namespace takt::modbus {
namespace {

constexpr std::chrono::milliseconds shortest_order_period{1};
constexpr std::chrono::milliseconds longest_order_period{10};
constexpr std::chrono::milliseconds standing_order_period{50};

/// The program never changes such a block's order, and it has no output to make safe.
bool only_polls(const MasterInfo& master) {
    const auto reads = [](const PollStep& step) {
        return step.kind == PollStep::Kind::poll || step.kind == PollStep::Kind::identity;
    };
    const auto& steps = master.preview.steps;
    return !steps.empty() && std::ranges::all_of(steps, reads) &&
           std::ranges::all_of(master.instance->wires, &NativeInstance::Wire::constant);
}

/// For safe values, at the end of a run.
constexpr std::chrono::seconds least_patience{3};
constexpr std::chrono::seconds most_patience{10};

/// As a UART's buffer would deliver them, which keeps a simulation cheap to run.
constexpr std::size_t simulated_burst = 16;

std::vector<Range> output_ranges(const Preview& preview) {
    std::vector<Range> ranges;
    for (const auto& step : preview.steps) {
        if (step.kind == PollStep::Kind::output && !step.other.empty()) {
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
                std::make_shared<Member>(*this, master, signature_of(master, *project_));
        }

        // Orders are looked for about as often as the scan can give them.
        period_ = longest_order_period;
        for (const auto& task : executable.tasks) {
            period_ =
                std::clamp<io::Clock::duration>(task.interval, shortest_order_period, period_);
        }
        if (std::ranges::all_of(masters_, only_polls)) {
            period_ = standing_order_period;
        }
    }

    std::shared_ptr<io::Block> make_block(const NativeInstance& instance,
                                          const Project& /*project*/) override {
        const auto found = candidates_.find(&instance);
        return found != candidates_.end() ? found->second : nullptr;
    }

    void activated() override {
        if (services_.thread != nullptr) {
            services_.thread->call([this] { take_effect(); });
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

        services_.thread->call([this] { retire_channels({}); });
        const auto deadline = io::Clock::now() + patience_;
        for (bool busy = true; busy && io::Clock::now() < deadline;) {
            std::this_thread::sleep_for(shortest_order_period);
            services_.thread->call([&] { busy = dispatcher_->is_making_safe(); });
        }

        services_.thread->call([this] { dispatcher_.reset(); });
    }

    void report(Status& status) const override {
        if (dispatcher_) {
            for (const auto& link : dispatcher_->links()) {
                status.links.push_back(status_of(*link));
            }
        }
    }

private:
    class Member final : public io::Block {
    public:
        Member(Masters& owner, MasterInfo& master, std::string signature)
            : owner_{owner},
              block_{std::move(master.block)},
              signature_{std::move(signature)},
              online_{owner.services_.thread != nullptr} {}

        void call(const io::Scan& scan) noexcept override {
            online_ ? block_->call(scan) : block_->pass_enable(scan);
        }

        void before_scan(const io::Scan& scan) noexcept override { block_->before_scan(scan); }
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

    void take_effect() {
        if (!dispatcher_) {
            dispatcher_.emplace(*services_.thread);
        }

        // Time for a request that is under way, and then for all the attempts at a safe value.
        patience_ = least_patience;
        for (std::size_t i = 0; i < links_.size(); ++i) {
            if (!links_[i]) {
                continue;
            }
            const auto& settings = *settings_of(project_->links[i]);
            links_[i]->retime(settings);
            patience_ = std::clamp<io::Clock::duration>(settings.timeout * (settings.retries + 3),
                                                        patience_, most_patience);
        }
        if (services_.options.mode == io::Mode::simulated) {
            simulate_links();
        }

        for (const auto& channel : started_) {
            dispatcher_->add(channel);
        }
        if (!retired_.empty()) {
            retire_channels(claims());
        }
        dispatcher_->set_period(period_);
        std::erase(links_, nullptr);
        dispatcher_->set_links(links_);
    }

    void retire_channels(const std::vector<Claim>& claims) {
        for (const auto& channel : retired_) {
            dispatcher_->retire(*channel, claims);
        }
    }

    std::vector<Claim> claims() const {
        std::vector<Claim> all;
        for (const auto& master : masters_) {
            const auto& preview = master.preview;
            if (!preview.link || !preview.unit || !preview.interval) {
                continue;
            }

            const auto& channel = candidates_.at(master.instance)->channel();
            const auto successor = std::ranges::count(started_, channel) > 0 ? channel : nullptr;
            for (const auto& range : output_ranges(preview)) {
                all.push_back({links_[*preview.link]->id(), *preview.unit, range, successor});
            }
        }
        return all;
    }

    // A link owns its simulator, which so lasts until the link has sent its last safe value.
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
    std::unordered_map<const NativeInstance*, std::shared_ptr<Member>> candidates_;
    std::vector<std::shared_ptr<Channel>> started_;
    std::vector<std::shared_ptr<Channel>> retired_;
    io::Clock::duration period_{};

    // These change on the I/O thread, while the control thread waits for it.
    io::Clock::duration patience_{};
    std::optional<Dispatcher> dispatcher_;
    std::map<std::uint64_t, std::weak_ptr<Simulator>> simulators_;
};

} // namespace

std::unique_ptr<Role> make_masters(const Services& services) {
    return std::make_unique<Masters>(services);
}

} // namespace takt::modbus
