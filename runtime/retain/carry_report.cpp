#include "retain/carry_report.hpp"

#include "base/names.hpp"

#include <unordered_map>

namespace takt {
namespace {

/// What is known of the variables at and below one path.
struct PathNode {
    bool existed = false;
    bool exists = false;
    bool has_kept = false;
    bool has_changed = false;
    bool reported = false;
};

class PathTree {
public:
    /// Sets a flag for `a`, `a.b` and `a.b[1]`, given the last.
    void mark(std::string_view path, bool PathNode::* flag) {
        for (auto end = next_end(path, 0); end != 0; end = next_end(path, end)) {
            nodes_[fold(path.substr(0, end))].*flag = true;
        }
    }

    /// The shortest prefix of `path` whose node lacks `flag`. Returns nothing if that prefix, or a
    /// shorter one, has already been reported.
    std::optional<std::pair<std::string, PathNode>> report_once(std::string_view path,
                                                                bool PathNode::* flag) {
        for (auto end = next_end(path, 0); end != 0; end = next_end(path, end)) {
            auto& node = nodes_[fold(path.substr(0, end))];
            if (node.reported) {
                break;
            }
            if (!(node.*flag)) {
                node.reported = true;
                return std::pair{std::string{path.substr(0, end)}, node};
            }
        }
        return std::nullopt;
    }

private:
    static std::size_t next_end(std::string_view path, std::size_t end) {
        return end == path.size() ? 0 : std::min(path.find_first_of(".[", end + 1), path.size());
    }

    std::unordered_map<std::string, PathNode> nodes_;
};

/// The compiler's own variables and bare addresses are not reported.
bool is_user_variable(std::string_view path) {
    return !path.starts_with("__") && path.find(".__") == path.npos && !parse_address(path);
}

} // namespace

std::string abbreviated_list(const CarryReport::Names& names) {
    constexpr std::size_t max_names = 40;

    std::string text;
    for (std::size_t index = 0; index < std::min(names.size(), max_names); ++index) {
        text += (index == 0 ? "" : ", ") + names[index];
    }
    if (names.size() > max_names) {
        text += " and " + std::to_string(names.size() - max_names) + " more";
    }
    return text;
}

void CarryReportBuilder::existed(std::string_view path) {
    if (is_user_variable(path)) {
        before_.push_back(path);
    }
}

void CarryReportBuilder::exists(std::string_view path, Outcome outcome) {
    if (is_user_variable(path)) {
        after_.emplace_back(path, outcome);
    }
}

CarryReport CarryReportBuilder::report() const {
    PathTree tree;
    for (const auto path : before_) {
        tree.mark(path, &PathNode::existed);
    }
    for (const auto& [path, outcome] : after_) {
        tree.mark(path, &PathNode::exists);
        tree.mark(path, outcome == Outcome::kept ? &PathNode::has_kept : &PathNode::has_changed);
    }

    CarryReport report;
    for (const auto path : before_) {
        if (const auto gone = tree.report_once(path, &PathNode::exists)) {
            report.removed.push_back(gone->first);
        }
    }
    for (const auto& [path, outcome] : after_) {
        if (outcome == Outcome::kept) {
            if (const auto same = tree.report_once(path, &PathNode::has_changed)) {
                report.kept.push_back(same->first);
            }
        } else if (outcome == Outcome::retyped) {
            report.retyped.emplace_back(path);
        } else if (const auto fresh = tree.report_once(path, &PathNode::has_kept)) {
            (fresh->second.existed ? report.reset : report.added).push_back(fresh->first);
        }
    }
    return report;
}

} // namespace takt
