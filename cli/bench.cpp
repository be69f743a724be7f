// `takt bench`: how long a project takes to load and to scan on this machine.
#include "base/time_text.hpp"
#include "base/unicode.hpp"
#include "cli/command.hpp"
#include "control/status_json.hpp"
#include "control/status_text.hpp"
#include "plc/simulation.hpp"

#include <fmt/core.h>

#include <cmath>

namespace takt::cli {
namespace {

using std::chrono::nanoseconds;

struct BenchOptions {
    ProjectFile project;
    std::uint64_t scans = 10'000;
    bool json = false;
};

/// The rows grow by a constant factor up to p99, and the last row holds the rest: one scan that
/// was pre-empted would otherwise squeeze all the others into a single row.
std::string histogram_text(const Distribution& times) {
    constexpr int rows = 12;
    constexpr std::uint64_t widest_bar = 48;

    const auto low = static_cast<double>(std::max<std::int64_t>(times.buckets[0].low.count(), 1));
    const auto high = static_cast<double>(times.percentile(99).count());
    const auto factor = std::max(std::pow(high / low, 1.0 / (rows - 1)), 1.03);

    std::vector<std::pair<nanoseconds, std::uint64_t>> bars;
    auto bucket = times.buckets.begin();
    for (int row = 1; bucket != times.buckets.end(); ++row) {
        const nanoseconds limit{std::llround(low * std::pow(factor, row))};
        auto& [shown_limit, count] = bars.emplace_back(std::min(limit, times.max), 0);
        for (; bucket != times.buckets.end() && (bucket->low <= limit || row == rows); ++bucket) {
            count += bucket->count;
        }
        shown_limit = bucket == times.buckets.end() ? times.max : shown_limit;
    }

    std::uint64_t fullest = 1;
    for (const auto& bar : bars) {
        fullest = std::max(fullest, bar.second);
    }

    std::string text;
    for (const auto& [limit, count] : bars) {
        const std::string bar((count * widest_bar + fullest - 1) / fullest, '#');
        text +=
            fmt::format("  <= {:>8} |{:<{}} {}\n", short_duration(limit), bar, widest_bar, count);
    }
    return text;
}

std::string task_table(std::span<const TaskStatus> tasks) {
    constexpr std::string_view columns = "{:>9} {:>9} {:>9} {:>9} {:>9} {:>8}  {}\n";

    auto text = fmt::format(columns, "interval", "runs", "p50", "p99", "max", "CPU", "task");
    for (const auto& [settings, overruns, times] : tasks) {
        const auto share = 100.0 * times.mean() / settings.interval;
        text += fmt::format(columns, format_duration(settings.interval), times.count,
                            short_duration(times.percentile(50)),
                            short_duration(times.percentile(99)), short_duration(times.max),
                            fmt::format("{:.2f} %", share), printable(settings.name));
    }
    return text;
}

int bench_command(const BenchOptions& options) {
    const auto start = std::chrono::steady_clock::now();
    const auto executable = build_and_report(options.project);
    if (!executable) {
        return exit_failed;
    }
    Simulation simulation{executable, all_drivers()};
    const nanoseconds load_time = std::chrono::steady_clock::now() - start;

    for (std::uint64_t scan = 0; scan < options.scans; ++scan) {
        if (!simulation.scan()) {
            Diagnostics diagnostics;
            simulation.report_fault(diagnostics);
            print_error(diagnostics.render());
            return exit_failed;
        }
    }

    const auto& name = executable->project->name;
    const auto times = simulation.statistics().scan_time.read();
    const auto tasks = task_statuses(simulation.application());
    if (options.json) {
        print(control::bench_document(name, load_time, times, tasks));
        return exit_done;
    }

    print(fmt::format("project    {}\nload time  {}\nscans      {}\nscan time  {}, mean {}\n\n",
                      printable(name), short_duration(load_time), times.count,
                      control::percentiles_text(times), short_duration(times.mean())));
    if (times.count > 0) {
        print(histogram_text(times) + '\n' + task_table(tasks));
    }
    return exit_done;
}

} // namespace

void declare_bench(Command& command) {
    const auto options = std::make_shared<BenchOptions>();
    add_project(command, options->project);
    command.number<std::uint64_t>("--scans", "N", options->scans, 1, most_scans,
                                  "How many scans (10000)");
    command.flag("--json", options->json, "Print JSON");
    command.action = [options] { return bench_command(*options); };
}

} // namespace takt::cli
