// An Executor in virtual time, whose tasks are C++ functions.
#pragma once

#include "scan/executor.hpp"

#include <functional>
#include <utility>

namespace takt::test {

using namespace std::chrono_literals;

class VirtualClock final : public Clock {
public:
    Instant now() noexcept override { return time; }

    Instant sleep_until(Instant instant) noexcept override {
        time = std::max(time, instant) + std::exchange(oversleep, 0ns);
        return time;
    }

    Instant time{1000s};
    std::chrono::nanoseconds oversleep{}; ///< Added to the next sleep.
};

using TaskBody = std::function<std::optional<Fault>(std::size_t task, const ScanContext&)>;

inline std::shared_ptr<Executable> executable_of(std::vector<TaskSettings> tasks, TaskBody body) {
    struct Code final : MachineCode {
        TaskBody body;

        std::optional<Fault> run(std::size_t task, const ScanContext& context) const override {
            return body(task, context);
        }
    };

    auto code = std::make_unique<Code>();
    code->body = std::move(body);

    auto executable = std::make_shared<Executable>();
    executable->tasks = std::move(tasks);
    executable->initial_memory.resize(areas::end);
    executable->sites.resize(1);
    executable->natives.resize(1);
    executable->code = std::move(code);
    return executable;
}

struct ScriptedScan {
    ScriptedScan(std::vector<TaskSettings> tasks, TaskBody body, Attachments attachments = {})
        : application{executable_of(std::move(tasks), std::move(body)), std::move(attachments)} {}

    void run_scans(std::uint64_t count) {
        const auto& scans = executor.statistics().scans;
        for (const auto goal = scans.get() + count; scans.get() < goal;) {
            executor.cycle();
        }
    }

    VirtualClock clock;
    Application application;
    Executor executor{application, clock};
};

} // namespace takt::test
