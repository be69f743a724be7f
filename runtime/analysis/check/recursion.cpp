#include "analysis/check/recursion.hpp"

#include "analysis/ir/walk.hpp"
#include "analysis/limits.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_map>

namespace takt::check {
namespace {

class CallFinder : public ir::Walker {
public:
    std::vector<std::pair<const ir::Routine*, Position>> calls;

private:
    bool visit_statement(const ir::Statement& statement) override {
        const auto* invoke = std::get_if<ir::Invoke>(&statement.node);
        if (invoke && invoke->routine) {
            calls.emplace_back(invoke->routine, statement.at);
        }
        return true;
    }
};

class CallGraph {
public:
    explicit CallGraph(Diagnostics& diagnostics) : diagnostics_{diagnostics} {}

    /// How many levels of calls the routine makes, itself included.
    std::size_t depth_of(const ir::Routine& routine) {
        if (const auto known = depths_.find(&routine); known != depths_.end()) {
            return known->second;
        }

        CallFinder finder;
        finder.walk(routine.body);

        callers_.push_back(&routine);
        std::size_t below = 0;
        for (const auto& [callee, at] : finder.calls) {
            below = std::max(below, depth_of_call(*callee, at));
        }
        callers_.pop_back();
        return depths_[&routine] = below + 1;
    }

private:
    std::size_t depth_of_call(const ir::Routine& callee, Position at) {
        if (const auto start = std::ranges::find(callers_, &callee); start != callers_.end()) {
            std::string cycle;
            std::for_each(start, callers_.end(),
                          [&](const auto* each) { cycle += each->name + " calls "; });
            diagnostics_.error(at,
                               fmt::format("recursion is not allowed: {}{}", cycle, callee.name),
                               "use a loop");
            return 0;
        }

        if (callers_.size() < compile_limits::call_depth) {
            const auto levels = depth_of(callee);
            if (callers_.size() + levels <= compile_limits::call_depth) {
                return levels;
            }
        }
        diagnostics_.error(
            at, fmt::format("calls are nested more than {} deep", compile_limits::call_depth),
            "this is the limit on call depth");
        return 0;
    }

    Diagnostics& diagnostics_;
    std::vector<const ir::Routine*> callers_;
    std::unordered_map<const ir::Routine*, std::size_t> depths_;
};

} // namespace

void refuse_recursion(const ir::Program& program, Diagnostics& diagnostics) {
    CallGraph graph{diagnostics};
    for (const auto& routine : program.routines) {
        graph.depth_of(routine);
    }
}

} // namespace takt::check
