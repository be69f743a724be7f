#include "modbus/fieldbus.hpp"

#include "base/names.hpp"
#include "modbus/block.hpp"
#include "modbus/masters/masters.hpp"
#include "modbus/servers/servers.hpp"
#include "modbus/transport/frame_log.hpp"
#include "modbus/transport/link.hpp"

#include <mutex>
#include <unordered_map>
#include <unordered_set>
#include <utility>

namespace takt::field {

using Families = std::vector<std::shared_ptr<Family>>;
using Blocks = std::vector<std::shared_ptr<Block>>;

/// The blocks of one program, each with the place of its pins in that program's memory.
class BoundProgram final : public Binding {
public:
    BoundProgram(Families families, std::vector<std::shared_ptr<io::Link>> links,
                 std::uint64_t number, std::size_t instances)
        : families_{std::move(families)}, links_{std::move(links)}, number_{number} {
        instances_.reserve(instances);
    }

    void add(const NativeInstance& instance, std::shared_ptr<Block> block) {
        if (!block) {
            natives_.push_back(nullptr);
            return;
        }
        by_key_.emplace(key_of(instance), block);
        natives_.push_back(&instances_.emplace_back(*this, *block, instance.offset));
        blocks_.push_back(std::move(block));
    }

    /// The block of the same path and type, or null.
    std::shared_ptr<Block> find(const NativeInstance& instance) const {
        const auto found = by_key_.find(key_of(instance));
        return found != by_key_.end() ? found->second : nullptr;
    }

    const Blocks& blocks() const { return blocks_; }
    Links links() const { return links_; }
    std::span<NativeBlock* const> natives() const noexcept override { return natives_; }

    void before_scan(Memory memory, std::chrono::nanoseconds now) noexcept override {
        for (const auto& family : families_) {
            family->before_scan(memory, now);
        }
        tell_blocks(&Block::before_scan, memory, now);
    }

    void after_scan(Memory memory, std::chrono::nanoseconds now) noexcept override {
        tell_blocks(&Block::after_scan, memory, now);
        for (const auto& family : families_) {
            family->after_scan(memory, now);
        }
    }

    void edited(Memory memory) noexcept override { tell_families(&Family::edited, memory); }

    void halted(Memory memory) noexcept override {
        tell_blocks(&Block::halted, memory, now_);
        tell_families(&Family::halted, memory);
    }

    void restarted(Memory memory) noexcept override { tell_families(&Family::restarted, memory); }

    void while_halted(Memory memory) noexcept override {
        tell_families(&Family::while_halted, memory);
    }

private:
    struct Instance final : NativeBlock {
        Instance(const BoundProgram& owner, Block& target, std::uint32_t pins)
            : program{owner}, block{target}, offset{pins} {}

        void call(std::byte* pins, Memory memory, std::chrono::nanoseconds now) noexcept override {
            block.call({pins, memory, now, program.links_, program.number_});
        }

        const BoundProgram& program;
        Block& block;
        std::uint32_t offset;
    };

    static std::string key_of(const NativeInstance& instance) {
        return fold(instance.path + ':' + instance.type->name);
    }

    void tell_blocks(void (Block::*hook)(const Scan&) noexcept, Memory memory,
                     std::chrono::nanoseconds now) noexcept {
        now_ = now;
        for (const auto& instance : instances_) {
            (instance.block.*hook)({memory.data() + instance.offset, memory, now, links_, number_});
        }
    }

    void tell_families(void (Peripheral::*hook)(Memory) noexcept, Memory memory) noexcept {
        for (const auto& family : families_) {
            (*family.*hook)(memory);
        }
    }

    Families families_;
    std::vector<std::shared_ptr<io::Link>> links_;
    std::uint64_t number_;
    Blocks blocks_;
    std::unordered_map<std::string, std::shared_ptr<Block>> by_key_;
    std::vector<Instance> instances_; ///< It never grows past what is reserved.
    std::vector<NativeBlock*> natives_;
    std::chrono::nanoseconds now_{};
};

Blocks blocks_missing_from(const Blocks& blocks, const Blocks& others) {
    const std::unordered_set<std::shared_ptr<Block>> excluded{others.begin(), others.end()};
    Blocks missing;
    std::ranges::copy_if(blocks, std::back_inserter(missing),
                         [&](const auto& block) { return !excluded.contains(block); });
    return missing;
}

void declare_blocks(Project& project, Diagnostics& diagnostics) {
    declare_masters(project, diagnostics);
    declare_servers(project);
}

void check_blocks(const Executable& executable, Diagnostics& diagnostics) {
    check_masters(executable, diagnostics);
    check_servers(executable, diagnostics);
}

class Fieldbus::State {
public:
    explicit State(Options options) : frames_{options.trace_frames}, services_{std::move(options)} {
        if (!services_.options.offline) {
            services_.thread = &thread_.emplace();
            services_.frames = &frames_;
        }
        families_.push_back(make_servers(services_));
        families_.push_back(make_masters(services_));
    }

    std::shared_ptr<Binding> bind(const Executable& executable) {
        const auto& project = *executable.project;
        auto program = std::make_shared<BoundProgram>(families_, links_for(project), ++programs_,
                                                      executable.natives.size());

        for (const auto& family : families_) {
            family->prepare(executable, program->links());
        }
        for (const auto& instance : executable.natives) {
            program->add(instance, block_for(instance, project));
        }
        return program;
    }

    void activate(const std::shared_ptr<Binding>& binding) {
        if (!started_) {
            for (const auto& family : families_) {
                family->start();
            }
            started_ = true;
        }

        replace_program(std::static_pointer_cast<BoundProgram>(binding));
        for (const auto& family : families_) {
            family->activated();
        }
    }

    void shut_down() {
        if (std::exchange(ended_, true)) {
            return;
        }
        replace_program(nullptr);
        for (const auto& family : families_) {
            family->stop();
        }
    }

    Status status() {
        Status status;
        if (!thread_) {
            return status;
        }

        std::vector<io::FrameLog::Entry> frames;
        {
            const std::scoped_lock lock{active_mutex_};
            if (active_) {
                thread_->call([&] {
                    report(status);
                    frames = frames_.latest();
                });
            }
        }

        for (const auto& frame : frames) {
            status.frames.push_back(
                {frame.at, frame.channel, frame.sent, frame.hex(), frame.meaning()});
        }
        return status;
    }

private:
    std::vector<std::shared_ptr<io::Link>> links_for(const Project& project) {
        std::vector<std::shared_ptr<io::Link>> links;
        if (!thread_) {
            return links;
        }

        const auto running = active_ ? active_->links() : Links{};
        for (const auto& declared : project.links) {
            const auto kept = std::ranges::find_if(running, [&](const auto& link) {
                return io::is_same_line(link->settings(), declared.settings);
            });
            links.push_back(kept != running.end()
                                ? *kept
                                : std::make_shared<io::Link>(*thread_, frames_, declared.settings));
        }
        return links;
    }

    std::shared_ptr<Block> block_for(const NativeInstance& instance, const Project& project) {
        if (auto kept = active_ ? active_->find(instance) : nullptr;
            kept && kept->suits(instance, project)) {
            return kept;
        }
        for (const auto& family : families_) {
            if (auto made = family->make(instance, project)) {
                return made;
            }
        }
        return nullptr;
    }

    // What leaves goes first, since what comes may want its port.
    void replace_program(std::shared_ptr<BoundProgram> next) {
        const std::scoped_lock lock{active_mutex_};
        const auto before = active_ ? active_->blocks() : Blocks{};
        const auto after = next ? next->blocks() : Blocks{};

        for (const auto& block : blocks_missing_from(before, after)) {
            block->retire();
        }
        for (const auto& block : blocks_missing_from(after, before)) {
            block->start();
        }
        active_ = std::move(next);
    }

    void report(Status& status) const {
        for (const auto& family : families_) {
            family->report(status);
        }
        for (const auto& block : active_->blocks()) {
            block->report(status);
        }
    }

    io::FrameLog frames_;
    std::optional<io::IoThread> thread_;
    Services services_;
    Families families_;

    std::mutex active_mutex_; ///< Held to change `active_`, and to read it off the control thread.
    std::shared_ptr<BoundProgram> active_;
    std::uint64_t programs_ = 0;
    bool started_ = false;
    bool ended_ = false;
};

Fieldbus::Fieldbus(Options options) : state_{std::make_unique<State>(std::move(options))} {}

Fieldbus::~Fieldbus() {
    shut_down();
}

std::shared_ptr<Binding> Fieldbus::bind(const Executable& executable) {
    return state_->bind(executable);
}

void Fieldbus::activate(const std::shared_ptr<Binding>& binding) {
    state_->activate(binding);
}

void Fieldbus::shut_down() {
    state_->shut_down();
}

Status Fieldbus::status() const {
    return state_->status();
}

} // namespace takt::field
