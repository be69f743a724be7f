#include "built/built.hpp"

#include "host/temp_folder.hpp"

#include <sstream>

namespace takt::test {
namespace {

std::shared_ptr<const Executable> build_text(const std::string& elements,
                                             const std::string& declarations, BuildGoal goal) {
    const bool has_task = elements.find("<task") != std::string::npos;
    const auto* task = has_task ? "" : R"(<task name="Main" interval="10ms"/>)";

    const TempFolder folder;
    folder.write("types.st", declarations);
    const auto file = folder.write("test.xml", R"(<project name="test"><source file="types.st"/>)" +
                                                   elements + task + "</project>");

    Diagnostics diagnostics;
    auto executable = build({file}, diagnostics, goal);
    if (!executable) {
        throw std::runtime_error{diagnostics.render()};
    }
    return executable;
}

} // namespace

Built::Built(const std::string& elements, const std::string& declarations, BuildGoal goal)
    : executable{build_text(elements, declarations, goal)},
      symbols{*executable},
      memory{executable->initial_memory} {}

void Built::set(const std::string& assignments) {
    std::istringstream words{assignments};
    for (std::string word; words >> word;) {
        const auto equals = word.find('=');
        symbols.find_leaf(word.substr(0, equals)).patch(word.substr(equals + 1)).apply(memory);
    }
}

std::string Built::get(const std::string& names) const {
    std::string values;
    std::istringstream words{names};
    for (std::string name; words >> name;) {
        const auto symbol = symbols.find_leaf(name);
        values += (values.empty() ? "" : " ") + name + "=" + symbol.text(&memory[symbol.offset]);
    }
    return values;
}

} // namespace takt::test
