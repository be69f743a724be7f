#include "base/time_text.hpp"
#include "modbus/masters/master_info.hpp"
#include "modbus/masters/masters.hpp"
#include "modbus/protocol/master/requests.hpp"

#include <fmt/core.h>

namespace takt::modbus {
namespace {

/// For a function whose reply has no fixed size.
constexpr std::size_t typical_reply_size = 16;

void report_pin_error(const MasterInfo& master, Diagnostics& diagnostics) {
    const auto& [message, pins] = master.preview.pin_error;
    const auto& instance = *master.instance;

    // What follows a semicolon is the remedy.
    const auto text = message.text();
    const auto cut = text.find("; ");
    diagnostics.error(
        pins[0] != nullptr ? pins[0]->position(instance) : instance.at,
        fmt::format("{} '{}': {}", instance.type->name, instance.path, text.substr(0, cut)),
        cut == std::string::npos ? "" : text.substr(cut + 2));
}

/// The share of its line that a block needs if every device answers at once.
double line_share(const Preview& preview, const LineRules& rules) {
    if (!preview.interval || preview.interval->count() <= 0) {
        return 0;
    }

    double share = 0;
    for (const auto& step : preview.steps) {
        const auto reply_bytes = reply_size(step.request).value_or(typical_reply_size);
        const auto afterwards = rules.is_broadcast(preview.unit.value_or(1))
                                    ? rules.turnaround
                                    : rules.wire_time(reply_bytes) + rules.gap;
        const std::chrono::duration<double> taken =
            rules.wire_time(step.request.size()) + rules.gap + afterwards;

        if (step.kind != PollStep::Kind::setting) {
            share += taken / std::max(*preview.interval, step.every);
        }
    }
    return share;
}

void check_line_load(std::size_t index, const LinkSettings& link,
                     const std::vector<MasterInfo>& masters, Diagnostics& diagnostics) {
    const auto* serial = std::get_if<SerialSettings>(&link.medium);
    if (serial == nullptr) {
        return;
    }

    const auto rules = line_rules(link);
    double total = 0;
    double greatest = 0;
    const MasterInfo* heaviest = nullptr;
    for (const auto& master : masters) {
        const auto share = master.preview.link == index ? line_share(master.preview, rules) : 0;
        total += share;
        if (share > greatest) {
            greatest = share;
            heaviest = &master;
        }
    }

    if (total > 1) {
        diagnostics.warning(
            heaviest->instance->at,
            fmt::format(
                "the polls on link '{}' do not fit: they need {:.0f} % of the line at {} baud, and "
                "'{}' alone needs {:.0f} % with its Interval of {}",
                link.name, 100 * total, serial->baud, heaviest->instance->path, 100 * greatest,
                format_duration(*heaviest->preview.interval)),
            "they will run slower than asked; lengthen the intervals or raise the baud rate");
    }
}

} // namespace

void check_masters(const Executable& executable, Diagnostics& diagnostics) {
    const auto masters = list_masters(executable);
    for (const auto& master : masters) {
        if (master.preview.pin_error) {
            report_pin_error(master, diagnostics);
        }
    }

    const auto& links = executable.project->links;
    for (std::size_t index = 0; index < links.size(); ++index) {
        if (const auto* settings = settings_of(links[index])) {
            check_line_load(index, *settings, masters, diagnostics);
        }
    }
}

} // namespace takt::modbus
