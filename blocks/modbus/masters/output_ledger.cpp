#include "modbus/masters/output_ledger.hpp"

#include "base/log.hpp"
#include "modbus/protocol/master/requests.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace takt::modbus {
namespace {

std::string cause_of_failure(ErrorCode error) {
    switch (error) {
    case ErrorCode::none:
        return "it is waiting for the link";
    case ErrorCode::link_down:
        return "the link is down";
    case ErrorCode::timeout:
        return "there is no reply";
    case ErrorCode::bad_frame:
        return "the reply is garbled";
    default:
        return fmt::format("exception {:02X}, {}", static_cast<unsigned>(error),
                           name_of(static_cast<Exception>(error)));
    }
}

bool has_ever_answered(const Link& link, std::uint8_t number) {
    const auto& units = link.master()->units();
    const auto unit = units.find(number);
    return unit != units.end() && unit->second.own_replies() > 0;
}

} // namespace

OutputLedger::~OutputLedger() {
    for (auto& account : accounts_) {
        if (!account.values.failures(never).empty()) {
            log::error(fmt::format("{}: its safe values could not be delivered, so its outputs may "
                                   "be on",
                                   account.values.name()));
        }
        account.link->remove(account.values);
    }
}

void OutputLedger::set_target(Owner owner, std::string_view name, Link& link,
                              const PollCommand& command) {
    Account* current = nullptr;
    for (auto& account : accounts_) {
        if (account.owner == owner) {
            account.is_current = account.link == &link && account.values.unit() == command.unit;
            current = account.is_current ? &account : current;
        }
    }

    if (current == nullptr && std::ranges::any_of(command.steps, &PollStep::is_write)) {
        current = &accounts_.emplace_back(
            Account{owner, &link, SafeValues{std::string{name}, command.unit}});
        link.add(current->values);
    }
    for (const auto& step : command.steps) {
        if (step.has_safe_value()) {
            current->values.revise(step.other);
        }
    }
}

void OutputLedger::note_write(Owner owner, const PollStep& step, WriteEvent event) {
    const auto range = written_range(step.request);
    const auto own = std::ranges::find_if(
        accounts_, [&](const Account& it) { return it.owner == owner && it.is_current; });
    if (!range || own == accounts_.end()) {
        return;
    }

    const bool is_remembered = !step.has_safe_value() || own->values.note_write(step.other, event);

    // From now on the program decides, and an owed safe value must not undo this write.
    for (auto& account : accounts_) {
        if (event == WriteEvent::sent && account.link == own->link &&
            account.values.unit() == own->values.unit()) {
            account.values.release(*range, &account == &*own && !step.has_safe_value());
        }
    }

    if (!is_remembered && !std::exchange(own->has_overflowed, true)) {
        log::warning(fmt::format("{}: it has written to more than {} addresses, and the later ones "
                                 "get no safe value; set Hold if they need none",
                                 own->values.name(), SafeValues::most_outputs));
    }
}

void OutputLedger::make_safe(Owner owner) {
    for (auto& account : accounts_) {
        if (account.owner == owner || account.owner == nullptr) {
            account.values.make_safe(platform_.now());
            account.link->wake();
        }
    }
}

void OutputLedger::make_all_safe() {
    for (auto& account : accounts_) {
        account.values.make_safe(platform_.now());
        account.link->wake();
    }
}

void OutputLedger::retire(Owner owner) {
    for (auto& account : accounts_) {
        if (account.owner == owner) {
            account.owner = nullptr;
            account.retired_at = platform_.now();
            account.is_current = false;
        }
    }
}

void OutputLedger::retire(const Link& link) {
    for (auto& account : accounts_) {
        if (account.link == &link && std::exchange(account.owner, nullptr) != nullptr) {
            account.retired_at = platform_.now();
            account.is_current = false;
            account.values.make_safe(platform_.now());
            account.link->wake();
        }
    }
}

void OutputLedger::apply_claims(const std::vector<Claim>& claims, Duration patience) {
    for (auto& account : accounts_) {
        if (account.owner != nullptr) {
            continue;
        }

        const auto unit = account.values.unit();
        std::vector<Range> claimed;
        for (const auto& claim : claims) {
            if (claim.link == account.link->id() && claim.unit == unit) {
                claimed.push_back(claim.range);
            }
        }

        // An output that a remaining block drives already needs no handing over.
        for (const auto& other : accounts_) {
            if (other.owner != nullptr && other.link == account.link &&
                other.values.unit() == unit) {
                for (const auto& range : other.values.driven_ranges()) {
                    account.values.release(range, true);
                }
            }
        }

        account.values.hand_over(claimed, platform_.now(), platform_.now() + patience);
        account.link->wake();
    }
}

void OutputLedger::move(Link& from, Link& to) {
    for (auto& account : accounts_) {
        if (account.link == &from) {
            from.remove(account.values);
            account.link = &to;
            account.is_current = false;
            to.add(account.values);
        }
    }
}

void OutputLedger::update() {
    for (auto account = accounts_.begin(); account != accounts_.end();) {
        account->has_answered =
            account->has_answered || has_ever_answered(*account->link, account->values.unit());

        const auto alarm = alarm_of(*account);
        if (std::exchange(account->has_alarm, !alarm.empty()) != !alarm.empty()) {
            alarm.empty() ? log::info(fmt::format("{}: no safe value is owed to unit {} any more",
                                                  account->values.name(), account->values.unit()))
                          : log::error("ALARM: " + alarm);
        }

        if (account->owner == nullptr) {
            account->values.forget_absent_outputs();
        }
        const bool is_done = account->values.empty() && !account->is_current;
        if (is_done || is_hopeless(*account)) {
            if (!is_done) {
                log::warning(
                    fmt::format("{}: unit {} has never answered, so its safe values are given up",
                                account->values.name(), account->values.unit()));
            }
            account->link->remove(account->values);
            account = accounts_.erase(account);
        } else {
            ++account;
        }
    }
}

/// Its block has been removed, and its unit has never answered. Most likely a reload has corrected
/// a mistake in the project, and the alarm would never end.
bool OutputLedger::is_hopeless(const Account& account) const {
    constexpr std::chrono::minutes patience{1};
    return !account.has_answered && platform_.now() - patience > account.retired_at;
}

bool OutputLedger::is_making_safe(const Link* link) const {
    return std::ranges::any_of(accounts_, [&](const Account& account) {
        return (link == nullptr || account.link == link) && account.values.is_making_safe();
    });
}

bool OutputLedger::uses(const Link& link) const {
    return std::ranges::find(accounts_, &link, &Account::link) != accounts_.end();
}

std::vector<std::string> OutputLedger::alarms() const {
    std::vector<std::string> all;
    for (const auto& account : accounts_) {
        if (auto alarm = alarm_of(account); !alarm.empty()) {
            all.push_back(std::move(alarm));
        }
    }
    return all;
}

std::string OutputLedger::alarm_of(const Account& account) const {
    const auto failures = account.values.failures(platform_.now());
    if (failures.empty()) {
        return {};
    }

    const auto& [request, error] = failures.front();
    const auto others = failures.size() > 1 ? fmt::format(" and {} more", failures.size() - 1) : "";
    return fmt::format("{}: an output may still be on: unit {} on link {} has not acknowledged the "
                       "safe value for {}{} ({})",
                       account.values.name(), account.values.unit(), account.link->settings().name,
                       identify(request), others, cause_of_failure(error));
}

} // namespace takt::modbus
