#include "io/driver_host.hpp"

#include <algorithm>
#include <future>
#include <thread>
#include <unordered_set>
#include <utility>

namespace takt::io {
namespace {

/// The blocks of `program` that are not in `other`. Either may be null.
std::vector<Block*> blocks_only_in(const BoundBlocks* program, const BoundBlocks* other) {
    const std::vector<BoundBlocks::Entry> none;
    std::unordered_set<const Block*> excluded;
    for (const auto& entry : other != nullptr ? other->entries() : none) {
        excluded.insert(entry.block.get());
    }

    std::vector<Block*> blocks;
    for (const auto& entry : program != nullptr ? program->entries() : none) {
        if (!excluded.contains(entry.block.get())) {
            blocks.push_back(entry.block.get());
        }
    }
    return blocks;
}

} // namespace

DriverHost::DriverHost(const Drivers& drivers, Options options, Subscriptions& subscriptions)
    : context_{.options = std::move(options), .subscriptions = &subscriptions} {
    if (context_.options.mode != Mode::offline) {
        context_.thread = &thread_.emplace();
    }
    for (const auto& driver : drivers) {
        if (auto instance = driver->instantiate(context_)) {
            drivers_.push_back({driver, std::move(instance)});
        }
    }
}

DriverHost::~DriverHost() {
    shut_down();

    // A status request that its caller has given up may still be queued, and uses the drivers.
    if (thread_) {
        thread_->call([] {});
    }
}

std::shared_ptr<BoundBlocks> DriverHost::bind(const Executable& executable) {
    const auto& project = *executable.project;

    std::vector<BoundBlocks::DriverPart> parts(drivers_.size());
    for (std::size_t i = 0; i < drivers_.size(); ++i) {
        parts[i] = {drivers_[i].instance->peripheral(), links_for(i, project)};
    }
    auto blocks =
        std::make_shared<BoundBlocks>(std::move(parts), ++programs_, executable.natives.size());

    for (std::size_t i = 0; i < drivers_.size(); ++i) {
        drivers_[i].instance->prepare(executable, blocks->links(i));
    }
    for (const auto& instance : executable.natives) {
        blocks->add(instance, block_for(instance, project));
    }
    return blocks;
}

std::vector<std::shared_ptr<Link>> DriverHost::links_for(std::size_t driver,
                                                         const Project& project) const {
    std::vector<std::shared_ptr<Link>> links(project.links.size());
    if (!thread_) {
        return links;
    }

    const auto open = active_ ? active_->links(driver) : Links{};
    std::ranges::transform(project.links, links.begin(), [&](const LinkDeclaration& declared) {
        const auto kept = std::ranges::find_if(
            open, [&](const auto& link) { return link && link->can_reuse_for(declared); });
        return kept != open.end() ? *kept : drivers_[driver].instance->make_link(declared);
    });
    return links;
}

BoundBlocks::Entry DriverHost::block_for(const NativeInstance& instance,
                                         const Project& project) const {
    if (auto kept = active_ ? active_->find(instance) : BoundBlocks::Entry{};
        kept.block && kept.block->can_reuse_for(instance, project)) {
        return kept;
    }
    for (std::size_t i = 0; i < drivers_.size(); ++i) {
        if (auto made = drivers_[i].instance->make_block(instance, project)) {
            return {std::move(made), i};
        }
    }
    return {};
}

void DriverHost::activate(std::shared_ptr<BoundBlocks> blocks) {
    if (phase_ == Phase::created) {
        for (const auto& running : drivers_) {
            running.instance->start();
        }
        phase_ = Phase::started;
    }

    replace_blocks(std::move(blocks));
    for (const auto& running : drivers_) {
        running.instance->activated();
    }
}

void DriverHost::shut_down() {
    if (phase_.exchange(Phase::ended) == Phase::ended) {
        return;
    }
    replace_blocks(nullptr);
    for (const auto& running : drivers_) {
        running.instance->stop();
    }
}

// Removed blocks are retired before new ones are started, which may need the same port.
void DriverHost::replace_blocks(std::shared_ptr<BoundBlocks> next) {
    const std::scoped_lock lock{active_mutex_};
    for (Block* block : blocks_only_in(active_.get(), next.get())) {
        block->retire();
    }
    for (Block* block : blocks_only_in(next.get(), active_.get())) {
        block->start();
    }
    active_ = std::move(next);
}

void DriverHost::set_scan_stalled(bool stalled) {
    if (phase_ == Phase::started) {
        for (const auto& running : drivers_) {
            running.instance->set_scan_stalled(stalled);
        }
    }
}

DriverStatuses DriverHost::status(const std::function<bool()>& give_up) const {
    constexpr std::chrono::milliseconds period{5};

    if (context_.thread == nullptr) {
        const std::scoped_lock lock{active_mutex_};
        return collect_status();
    }

    while (!give_up()) {
        const auto task = std::make_shared<std::packaged_task<std::optional<DriverStatuses>()>>(
            [this] { return try_collect_status(); });
        auto answer = task->get_future();
        context_.thread->post([task] { (*task)(); });

        while (answer.wait_for(period) != std::future_status::ready) {
            if (give_up()) {
                return {};
            }
        }
        if (auto statuses = answer.get()) {
            return std::move(*statuses);
        }
        std::this_thread::sleep_for(period);
    }
    return {};
}

/// Gives nothing while the blocks are being replaced.
std::optional<DriverStatuses> DriverHost::try_collect_status() const {
    const std::unique_lock lock{active_mutex_, std::try_to_lock};
    return lock ? std::optional{collect_status()} : std::nullopt;
}

DriverStatuses DriverHost::collect_status() const {
    const std::vector<BoundBlocks::Entry> none;
    DriverStatuses statuses;
    for (std::size_t i = 0; i < drivers_.size(); ++i) {
        auto status = drivers_[i].instance->status();
        if (!status) {
            continue;
        }

        for (const auto& entry : active_ ? active_->entries() : none) {
            if (entry.driver == i) {
                entry.block->report(*status);
            }
        }
        statuses.emplace(drivers_[i].driver->name(), std::move(status));
    }
    return statuses;
}

} // namespace takt::io
