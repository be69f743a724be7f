#include "cli/command.hpp"

#include <cstdio>
#include <system_error>

namespace takt::cli {

std::shared_ptr<const Executable> build_and_report(const ProjectFile& file, BuildGoal goal) {
    Diagnostics diagnostics;
    auto executable = build(file, diagnostics, goal);
    complain(diagnostics.render());
    return executable;
}

void print(std::string_view text) {
    if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size()) {
        throw std::system_error{errno, std::generic_category(), "cannot write the output"};
    }
}

void complain(std::string_view text) {
    // Where both streams go to one place, they stay in order.
    std::fflush(stdout);
    std::fwrite(text.data(), 1, text.size(), stderr);
}

} // namespace takt::cli
