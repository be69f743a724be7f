#include "retain/carry_report.hpp"

#include "base/names.hpp"

#include <unordered_map>

namespace takt {
namespace {

/// What is known of the variables at and below one path.
struct Branch {
    bool existed = false;
    bool exists = false;
    bool has_kept = false;
    bool has_changed = false;
    bool reported = false;
};

class Branches {
public:
    /// Sets a flag for `a`, `a.b` and `a.b[1]`, given the last.
    void mark(std::string_view path, bool Branch::* flag) {
        for (auto end = next_end(path, 0); end != 0; end = next_end(path, end)) {
            branches_[fold(path.substr(0, end))].*flag = true;
        }
    }

    /// The shortest start of `path` whose branch lacks `flag`, unless that has been given before.
    std::optional<std::pair<std::string, Branch>> claim(std::string_view path,
                                                        bool Branch::* flag) {
        for (auto end = next_end(path, 0); end != 0; end = next_end(path, end)) {
            auto& branch = branches_[fold(path.substr(0, end))];
            if (branch.reported) {
                break;
            }
            if (!(branch.*flag)) {
                branch.reported = true;
                return std::pair{std::string{path.substr(0, end)}, branch};
            }
        }
        return std::nullopt;
    }

private:
    static std::size_t next_end(std::string_view path, std::size_t end) {
        return end == path.size() ? 0 : std::min(path.find_first_of(".[", end + 1), path.size());
    }

    std::unordered_map<std::string, Branch> branches_;
};

/// The compiler's own variables and bare addresses are not worth a mention.
bool is_users(std::string_view path) {
    return !path.starts_with("__") && path.find(".__") == path.npos && !parse_address(path);
}

} // namespace

std::string abbreviated_list(const CarryReport::Names& names) {
    constexpr std::size_t most = 40;

    std::string text;
    for (std::size_t index = 0; index < std::min(names.size(), most); ++index) {
        text += (index == 0 ? "" : ", ") + names[index];
    }
    if (names.size() > most) {
        text += " and " + std::to_string(names.size() - most) + " more";
    }
    return text;
}

void CarryTally::existed(std::string_view path) {
    if (is_users(path)) {
        before_.push_back(path);
    }
}

void CarryTally::exists(std::string_view path, Outcome outcome) {
    if (is_users(path)) {
        after_.emplace_back(path, outcome);
    }
}

CarryReport CarryTally::report() const {
    Branches branches;
    for (const auto path : before_) {
        branches.mark(path, &Branch::existed);
    }
    for (const auto& [path, outcome] : after_) {
        branches.mark(path, &Branch::exists);
        branches.mark(path, outcome == Outcome::kept ? &Branch::has_kept : &Branch::has_changed);
    }

    CarryReport report;
    for (const auto path : before_) {
        if (const auto gone = branches.claim(path, &Branch::exists)) {
            report.removed.push_back(gone->first);
        }
    }
    for (const auto& [path, outcome] : after_) {
        if (outcome == Outcome::kept) {
            if (const auto same = branches.claim(path, &Branch::has_changed)) {
                report.kept.push_back(same->first);
            }
        } else if (outcome == Outcome::retyped) {
            report.retyped.emplace_back(path);
        } else if (const auto fresh = branches.claim(path, &Branch::has_kept)) {
            (fresh->second.existed ? report.reset : report.added).push_back(fresh->first);
        }
    }
    return report;
}

} // namespace takt
